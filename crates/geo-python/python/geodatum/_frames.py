"""Pandas frames, which are read as files are: their column names say what they hold."""

import io
import sys
from typing import TYPE_CHECKING, TypeGuard

from ._diagnostics import GeodatumError

if TYPE_CHECKING:
    from pandas import DataFrame


def is_frame(given: object) -> "TypeGuard[DataFrame]":
    """Whether it is a frame with named columns. Pandas is imported only by those who use it."""
    pandas = sys.modules.get("pandas")
    if pandas is None or not isinstance(given, pandas.DataFrame):
        return False
    return any(isinstance(label, str) for label in given.columns)


def as_file(frame: "DataFrame", *, with_index: bool = True) -> bytes:
    """The frame as CSV. An index that has a name, or holds no numbers, names the points."""
    names_points = with_index and (frame.index.name is not None or frame.index.dtype.kind not in "iuf")
    text: str = frame.to_csv(index=names_points, index_label="id")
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
    before, after = (read(both, dtype=str, keep_default_na=False) for both in (as_file(frame, with_index=False), text))
    moved.index = frame.index
    for place, name in enumerate(after.columns):
        # The column of names comes first, under a heading of its own.
        for own in before.columns if place == 0 else before.columns.intersection([name]):
            if before[own].equals(after[name]):
                moved[name] = frame.iloc[:, before.columns.get_loc(own)].array
                moved = moved.rename(columns={name: own}) if name == "id" else moved
                break
    return moved
