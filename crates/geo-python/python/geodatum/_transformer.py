"""Converting arrays from one named system to another."""

from typing import Any, NamedTuple, Unpack, overload

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._diagnostics import Diagnostic, GeodatumError, tell
from ._inputs import Errors, Floats, System, floats, raises, system
from ._options import ConversionOptions, plain


class Shift(NamedTuple):
    """A transformer's datum shift: in words, as text that `via` accepts, and its accuracy in metres."""

    description: str
    via: str
    accuracy: float | None


class Transformer:
    """Converts coordinates from one system to another, with east or longitude first.

    A system is a short name such as "sk42/gk7", an EPSG code, a PROJ string, WKT, a .prj file or a `pyproj.CRS`.

    Each point gets the datum shift of its own place, in whichever call it comes. All points get one shift if `via`
    names it, or if `area` (west, south, east and north, in degrees) asks for EPSG's best there.
    The other keywords are those of `geodatum convert`.

    >>> to_utm = Transformer("EPSG:28407", "EPSG:32637", via="EPSG:5044")
    >>> to_utm.shift.accuracy
    3.0
    >>> e, n, h = to_utm.transform([7_412_000.0, 7_413_000.0], 6_181_000.0, 150.0)
    >>> e.round(2)
    array([411919.11, 412918.71])
    """

    def __init__(
        self,
        source: System,
        target: System,
        *,
        area: tuple[float, float, float, float] | None = None,
        **options: Unpack[ConversionOptions],
    ) -> None:
        self._systems = system(source), system(target)
        self._options = plain({"area": getattr(area, "bounds", area), **options})
        self._core = _core.Conversion(*self._systems, self._options)
        self._shown: dict[Any, int] = {}
        self.diagnostics: tuple[Diagnostic, ...] = tell(self._core.told())
        """What was assumed or is doubtful about the systems and the shift."""

    @property
    def shift(self) -> Shift:
        """The datum shift of all points. If each place has its own, `via` is empty; see `shift_at`."""
        return Shift(*(self._core.shift() or ("each place's own datum shift", "", None)))

    def shift_at(self, x: float, y: float, z: float = 0.0) -> Shift:
        """The datum shift that a point of the source gets."""
        return Shift(*self._core.shift_at((x, y, z)))

    @overload
    def transform(
        self,
        x: float,
        y: float,
        z: float | None = None,
        *,
        epoch: float | None = None,
        velocity: ArrayLike | None = None,
        inverse: bool = False,
        errors: Errors = "raise",
    ) -> tuple[float, ...]: ...

    @overload
    def transform(
        self,
        x: ArrayLike,
        y: ArrayLike,
        z: ArrayLike | None = None,
        *,
        epoch: ArrayLike | None = None,
        velocity: ArrayLike | None = None,
        inverse: bool = False,
        errors: Errors = "raise",
    ) -> tuple[Floats, ...]: ...

    def transform(
        self,
        x: ArrayLike,
        y: ArrayLike,
        z: ArrayLike | None = None,
        *,
        epoch: ArrayLike | None = None,
        velocity: ArrayLike | None = None,
        inverse: bool = False,
        errors: Errors = "raise",
    ) -> tuple[float, ...] | tuple[Floats, ...]:
        """Converts numbers, or lists or arrays of any shape, and returns new ones. It releases the GIL.

        Without `z`, heights are taken as 0, and two coordinates are returned unless the result is geocentric.
        `epoch` gives each point its own decimal year. `velocity` goes with the transformer's `target_epoch`: its last
        axis has metres a year along x, y and z in a geocentric system, and east, north and up in any other.
        A point that cannot be converted is an error, or with `errors="nan"` becomes NaN.
        """
        given = {"x": x, "y": y, "z": 0.0 if z is None else z} | ({} if epoch is None else {"epoch": epoch})
        values = [floats(value, name) for name, value in given.items()]
        shapes = {value.shape for value in values if value.ndim}
        if len(shapes) > 1:
            found = " and ".join(map(str, sorted(shapes)))
            raise GeodatumError(f"the coordinates have the shapes {found}; give each the same one", "bad-array")
        shape = shapes.pop() if shapes else ()
        # The core works in place, so it gets copies.
        first, second, third, *epochs = (np.array(np.broadcast_to(value, shape), order="C") for value in values)
        columns = first.reshape(-1), second.reshape(-1), third.reshape(-1)
        motion = epochs[0].reshape(-1) if epochs else None, _velocities(velocity, shape)
        told, has_third = self._core.run(columns, z is not None, motion, bool(inverse), raises(errors))
        tell(told, self._shown)
        results = (first, second, third) if has_third else (first, second)
        return results if shape else tuple(float(result) for result in results)

    def __getstate__(self) -> tuple[Any, ...]:
        # One shift for all goes by its name, so that no other machine chooses again.
        named = {"via": [self.shift.via]} if self.shift.via else {}
        return self._systems, named | self._options, self.diagnostics

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        self._systems, self._options, self.diagnostics = state
        self._core, self._shown = _core.Conversion(*self._systems, self._options), {}

    def __repr__(self) -> str:
        return f"<Transformer from {self._core.names()[0]} to {self._core.names()[1]}: {self.shift.description}>"


def _velocities(velocity: ArrayLike | None, shape: tuple[int, ...]) -> Floats | None:
    if velocity is None:
        return None
    values = floats(velocity, "velocity")
    if values.shape not in {(3,), (*shape, 3)}:
        raise GeodatumError(f"velocity has the shape {values.shape}; give it {(*shape, 3)}", "bad-array")
    return np.array(np.broadcast_to(values, (*shape, 3)), order="C").reshape(-1, 3)
