"""From what users hold to what the compiled core takes."""

import os
from typing import Literal, Protocol, TypeAlias, runtime_checkable

import numpy as np
from numpy.typing import NDArray

from ._diagnostics import GeodatumError


@runtime_checkable
class HasWkt(Protocol):
    """A system of another package, such as a `pyproj.CRS`."""

    def to_wkt(self) -> str: ...


Floats: TypeAlias = NDArray[np.float64]
FilePath: TypeAlias = str | os.PathLike[str]
System: TypeAlias = FilePath | int | HasWkt
Errors: TypeAlias = Literal["raise", "nan"]


def system(given: object) -> str:
    """The text of a name, an EPSG code, a definition or a file's path."""
    if isinstance(given, int | np.integer):
        return f"EPSG:{given}"
    if isinstance(given, str | os.PathLike):
        return os.fsdecode(given)
    if isinstance(given, HasWkt):
        return given.to_wkt()
    raise GeodatumError(f"a {type(given).__name__} is no system; give a name, an EPSG code or WKT", "bad-system")


def floats(given: object, what: str) -> Floats:
    """The values as floats, without a copy where they are floats already. A masked value becomes NaN."""
    try:
        values = np.asanyarray(given)
        if values.dtype.kind not in "biufO":
            raise TypeError(f"they are of type {values.dtype}")
        return np.asarray(np.ma.filled(values.astype(np.float64, copy=False), np.nan))
    except (TypeError, ValueError, OverflowError) as cause:
        raise GeodatumError(f"{what} must be real numbers: {cause}", "bad-array") from None


def rows(given: object, what: str, widths: tuple[int, ...] = (2, 3)) -> Floats:
    """A row of coordinates for each point."""
    values = floats(given, what)
    if values.ndim != 2 or values.shape[1] not in widths:
        shapes = " or ".join(f"(n, {width})" for width in widths)
        raise GeodatumError(f"{what} have the shape {values.shape}; give a row for each point, {shapes}", "bad-array")
    return np.require(values, requirements=("C", "A"))


def raises(errors: Errors) -> bool:
    """Whether a point that fails is an error, or becomes NaN."""
    if errors not in ("raise", "nan"):
        raise GeodatumError(f'errors={errors!r} is not known; give "raise" or "nan"', "bad-options")
    return errors == "raise"


def padded(points: Floats, third: float) -> Floats:
    """A new array of rows of three."""
    if points.shape[-1:] not in {(2,), (3,)}:
        raise GeodatumError(f"the points have the shape {points.shape}; end it in 2 or 3 coordinates", "bad-array")
    result = np.full((points.size // points.shape[-1], 3), third)
    result[:, : points.shape[-1]] = points.reshape(-1, points.shape[-1])
    return result
