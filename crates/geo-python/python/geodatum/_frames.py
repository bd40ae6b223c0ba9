"""Pandas frames, which are read as files are: their column names say what they hold."""

import csv
import io
import sys
from typing import TYPE_CHECKING, TypeGuard

from ._diagnostics import GeodatumError

if TYPE_CHECKING:
    from pandas import DataFrame

_NAMES = {"id", "name", "point"}


def is_frame(given: object) -> "TypeGuard[DataFrame]":
    """Whether it is a frame with named columns. Pandas is imported only by those who use it."""
    pandas = sys.modules.get("pandas")
    if pandas is None or not isinstance(given, pandas.DataFrame):
        return False
    return any(isinstance(label, str) for label in given.columns)


def as_file(frame: "DataFrame", *, with_index: bool = True) -> bytes:
    """The frame as CSV. Where no column names the points, an index does that has a name or holds no numbers."""
    has_names = any(str(label).lower() in _NAMES for label in frame.columns)
    names_points = with_index and not has_names and (any(frame.index.names) or frame.index.dtype.kind not in "iuf")
    if names_points and frame.index.nlevels > 1:
        frame = frame.set_axis(["/".join(map(str, levels)) for levels in frame.index])
    # In quotes, a name such as #1 starts no comment.
    text: str = frame.to_csv(index=names_points, index_label="id", quoting=csv.QUOTE_NONNUMERIC)
    return text.encode(errors="replace")


def like(frame: "DataFrame", text: bytes) -> "DataFrame":
    """The moved points of a frame, with its index. A column that was only carried along keeps its values and type."""
    import pandas

    def read(source: bytes, **options: object) -> "DataFrame":
        return pandas.read_csv(io.BytesIO(source), skip_blank_lines=False, **options)

    # Before 3.1, pandas reads the last digit of a number exactly only when asked to.
    is_exact = tuple(map(int, pandas.__version__.split(".")[:2])) >= (3, 1)
    moved = read(text) if is_exact else read(text, float_precision="round_trip")
    if len(moved) != len(frame):
        raise GeodatumError("some rows of the frame hold no point; drop them first", "bad-row")
    # On their way, texts lose their padding and may gain a guard against spreadsheets' formulas.
    texts = (read(both, dtype=str, keep_default_na=False) for both in (as_file(frame, with_index=False), text))
    before, after = (cells.apply(lambda column: column.str.lstrip("' ").str.strip()) for cells in texts)
    moved.index = frame.index
    for place, name in enumerate(after.columns):
        # The column of names comes first, under a heading of its own.
        for own in before.columns if place == 0 else before.columns.intersection([name]):
            if before[own].equals(after[name]):
                moved[name] = frame.iloc[:, before.columns.get_loc(own)].array
                moved = moved.rename(columns={name: own}) if name == "id" else moved
                break
    return moved
