"""Common points, as the compiled core takes them."""

import os
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _core, _frames, _layers
from ._diagnostics import GeodatumError
from ._inputs import FilePath, Floats, floats, padded, rows
from ._options import plain

if TYPE_CHECKING:
    from pandas import DataFrame

Points: TypeAlias = "ArrayLike | DataFrame | FilePath"


def both(
    sides: tuple[Points, "Points | None"],
    names: Iterable[object] | None,
    sigmas: tuple[ArrayLike | None, ArrayLike | None],
    options: Mapping[str, object],
) -> "tuple[_core._Source, _core._Source | None, dict[str, list[str]]]":
    """The two sides and the keywords of a job."""
    labels, words = None if names is None else [str(name) for name in names], plain(options)
    has_names = labels is not None or any(
        isinstance(side, str | os.PathLike) or _frames.is_frame(side) for side in sides
    )
    if not has_names and np.asarray(options.get("exclude", "")).dtype.kind in "iu":
        remedy = 'give them as text, from "1" for the first row, or add `names=range(n)`'
        raise GeodatumError(f"`exclude` takes the points' names, and not their indices; {remedy}", "bad-options")
    source = one(sides[0], "source", labels, sigmas[0], words)
    target = None if sides[1] is None else one(sides[1], "target", labels, sigmas[1], words)
    return source, target, words


def one(
    points: Points, side: str, names: list[str] | None, sigmas: ArrayLike | None, words: dict[str, list[str]]
) -> "_core._Source":
    if isinstance(points, str | os.PathLike) or _frames.is_frame(points):
        if names is not None or sigmas is not None:
            raise GeodatumError(f"the {side} is no array, so give its names and sigmas as columns", "bad-options")
        if _layers.is_layer(points):
            return _layers.of_points(points, f"the {side} frame")
        return (f"the {side} frame", _frames.columns(points)) if _frames.is_frame(points) else os.fsdecode(points)
    coordinates = rows(points, f"the {side} points")
    if listed := words.get(f"{side}_columns", words.get("columns")):
        if names is not None or sigmas is not None:
            raise GeodatumError(f"the columns {listed} name all that the {side} has; leave them out", "bad-options")
        columns: list[_core._Column] = [("", np.ascontiguousarray(column)) for column in coordinates.T]
        return side, columns
    whole = coordinates if coordinates.shape[1] == 3 else padded(coordinates, np.nan)
    return whole, names, None if sigmas is None else _each(sigmas, coordinates, side)


def _each(sigmas: ArrayLike, coordinates: Floats, side: str) -> Floats:
    """A standard deviation for each coordinate, from one for all, one for each point, or a row for each."""
    given = floats(sigmas, f"{side}_sigmas")
    if given.shape not in {(), coordinates.shape[:1], coordinates.shape}:
        shapes = f"{coordinates.shape[:1]} or {coordinates.shape}"
        raise GeodatumError(f"{side}_sigmas has the shape {given.shape}; give one number, {shapes}", "bad-array")
    return padded(np.broadcast_to(given.T, coordinates.T.shape).T, np.nan)
