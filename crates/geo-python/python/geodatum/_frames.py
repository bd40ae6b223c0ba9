"""Pandas frames, whose column names say what they hold, as a file's header does."""

import sys
from typing import TYPE_CHECKING, Any, TypeGuard

import numpy as np

from ._core import SAMPLE

if TYPE_CHECKING:
    from pandas import DataFrame, Series

    from ._core import _Cells, _Column, _MovedColumn, _Source

_NAMES = {"id", "name", "point"}
# Beyond this, a float does not hold every whole number.
_WHOLE_FLOATS = 2**53


def is_frame(given: object) -> "TypeGuard[DataFrame]":
    """Whether it is a frame with named columns. Pandas is imported only by those who use it."""
    pandas = sys.modules.get("pandas")
    if pandas is None or not isinstance(given, pandas.DataFrame):
        return False
    return any(isinstance(label, str) for label in given.columns)


def columns(frame: "DataFrame") -> "list[_Column]":
    """The frame's columns. Where none names the points, an index does that has a name or holds no numbers."""
    found: list[_Column] = [(str(label), cells(column)) for label, column in frame.items()]
    has_names = any(label.lower() in _NAMES for label, _ in found)
    if not has_names and (any(frame.index.names) or frame.index.dtype.kind not in "iuf"):
        is_nested = frame.index.nlevels > 1
        found.insert(0, ("id", ["/".join(map(str, name)) if is_nested else str(name) for name in frame.index]))
    return found


def cells(column: "Series[Any]") -> "_Cells":
    kind = column.dtype.kind
    if kind == "f" or (kind in "iu" and not (column.abs() >= _WHOLE_FLOATS).any()):
        return np.ascontiguousarray(column.to_numpy(np.float64, na_value=np.nan))
    return texts(column)


def texts(column: "Series[Any]") -> list[str]:
    return [
        "" if is_blank else str(cell) for cell, is_blank in zip(column.tolist(), column.isna().tolist(), strict=True)
    ]


class Table:
    """A frame on its way through a job."""

    def __init__(self, frame: "DataFrame") -> None:
        self._frame, self.rows = frame, len(frame)

    def source(self, *, is_sampled: bool) -> "_Source":
        def handed(label: object, column: "Series[Any]") -> "_Column":
            is_costly = column.dtype.kind not in "iuf" or str(label).lower() in _NAMES
            return str(label), {"sample": texts(column.iloc[:SAMPLE])} if is_sampled and is_costly else cells(column)

        return "the frame", [handed(label, column) for label, column in self._frame.items()]

    def like(self, moved: "list[_MovedColumn]", _system: str | None) -> "DataFrame":
        """The moved points, with the frame's index. A column that was only carried along keeps its values and type."""
        import pandas

        frame = self._frame
        values = [
            pandas.Series(own, frame.index, copy=False) if place is None else frame.iloc[:, place]
            for _, own, place, _ in moved
        ]
        # The column of names keeps the heading that it had.
        headings = [frame.columns[place] if place is not None and name == "id" else name for name, _, place, _ in moved]
        result = pandas.concat(values, axis="columns")
        result.columns = pandas.Index(headings)
        return result
