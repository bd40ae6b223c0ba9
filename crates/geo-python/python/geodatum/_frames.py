"""Pandas frames, whose column names say what they hold, as a file's header does."""

import sys
from typing import TYPE_CHECKING, Any, TypeGuard

import numpy as np

from ._diagnostics import GeodatumError

if TYPE_CHECKING:
    from pandas import DataFrame, Series

    from ._core import _Cells, _Column, _MovedColumn

_NAMES = {"id", "name", "point"}
# Beyond this, a float does not hold every whole number.
_WHOLE_FLOATS = 2**53


def is_frame(given: object) -> "TypeGuard[DataFrame]":
    """Whether it is a frame with named columns. Pandas is imported only by those who use it."""
    pandas = sys.modules.get("pandas")
    if pandas is None or not isinstance(given, pandas.DataFrame):
        return False
    return any(isinstance(label, str) for label in given.columns)


def columns(frame: "DataFrame", *, with_index: bool = True) -> "list[_Column]":
    """The frame's columns. Where none names the points, an index does that has a name or holds no numbers."""
    found: list[_Column] = [(str(label), _cells(column)) for label, column in frame.items()]
    has_names = any(label.lower() in _NAMES for label, _ in found)
    if with_index and not has_names and (any(frame.index.names) or frame.index.dtype.kind not in "iuf"):
        is_nested = frame.index.nlevels > 1
        found.insert(0, ("id", ["/".join(map(str, name)) if is_nested else str(name) for name in frame.index]))
    return found


def _cells(column: "Series[Any]") -> "_Cells":
    kind = column.dtype.kind
    if kind == "f" or (kind in "iu" and not (column.abs() >= _WHOLE_FLOATS).any()):
        return np.ascontiguousarray(column.to_numpy(np.float64, na_value=np.nan))
    return ["" if is_blank else str(cell) for cell, is_blank in zip(column, column.isna(), strict=True)]


def like(frame: "DataFrame", moved: "list[_MovedColumn]") -> "DataFrame":
    """The moved points of a frame, with its index. A column that was only carried along keeps its values and type."""
    import pandas

    if any(len(cells) != len(frame) for _, cells, _ in moved):
        raise GeodatumError("some rows of the frame hold no point; drop them first", "bad-row")
    values = [cells if own is None else frame.iloc[:, own].array for _, cells, own in moved]
    # The column of names keeps the heading that it had.
    headings = [frame.columns[own] if own is not None and heading == "id" else heading for heading, _, own in moved]
    return pandas.DataFrame(dict(enumerate(values)), index=frame.index).set_axis(headings, axis="columns")
