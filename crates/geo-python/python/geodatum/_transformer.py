"""Converting arrays from one named system to another."""

from typing import Any, NamedTuple, NoReturn, Unpack, get_args, overload

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._diagnostics import Diagnostic, GeodatumError, tell
from ._fit import via_fit
from ._inputs import Errors, Floats, System, floats, raises, system
from ._options import ConversionOptions, plain

_ERRORS = get_args(Errors)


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
        if "always_xy" in options:
            raise TypeError("east or longitude always comes first here, so leave out `always_xy`")
        self._systems = system(source), system(target)
        self._options: dict[str, object] = {"area": getattr(area, "bounds", area), **options}
        self._start({})
        self.diagnostics: tuple[Diagnostic, ...] = tell(self._core.told()) if self._core else ()
        """What was assumed or is doubtful about the systems and the shift."""

    def _start(self, pinned: dict[str, object]) -> None:
        self._core: _core.Conversion | None = None
        try:
            self._core = self._prepared(pinned)
        except GeodatumError as refusal:
            # The points may bring their own.
            if refusal.code != "epoch-needed":
                raise
        self._dated = self._core if self._core and self._core.is_dated() else None
        self._shown: dict[Any, int] = {}

    def _undated(self) -> _core.Conversion:
        """For points that bring no epoch. If they need one, it raises that error."""
        return self._core or self._prepared({})

    def _prepared(self, more: dict[str, object]) -> _core.Conversion:
        via, options = via_fit(self._options | more)
        return _core.Conversion(*self._systems, via, plain(options))

    @staticmethod
    def from_crs(*_systems: object, **_options: object) -> NoReturn:
        """This is pyproj's way, and only tells ours."""
        raise TypeError(
            "call `geodatum.Transformer(source, target)`; it takes east or longitude first, as with `always_xy=True`"
        )

    @property
    def shift(self) -> Shift:
        """The datum shift of all points. If each has its own, `via` is empty; see `shift_at`."""
        found = self._core.shift() if self._core else None
        return Shift(*(found or ("each point's own datum shift", "", None)))

    def transform_bounds(
        self, west: float, south: float, east: float, north: float, *, inverse: bool = False
    ) -> tuple[float, float, float, float]:
        """The box around the image of a box. In degrees, a west beyond the east crosses the antimeridian.

        >>> [round(edge) for edge in Transformer("wgs84", 32633).transform_bounds(12, 50, 18, 54)]
        [285016, 5538631, 714984, 5987688]
        """
        return self._undated().bounds((west, south, east, north), bool(inverse))

    def shift_at(self, x: float, y: float, z: float = 0.0) -> Shift:
        """The datum shift that a point of the source gets."""
        return Shift(*(self._core or self._dated or self._undated()).shift_at((x, y, z)))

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
        direction: object = None,
    ) -> tuple[float, ...] | tuple[Floats, ...]:
        """Converts numbers, or lists or arrays of any shape, and returns new ones. It releases the GIL.

        Without `z`, heights are taken as 0, and two coordinates are returned unless the result is geocentric.
        `epoch` gives each point its own decimal year. `velocity` goes with the transformer's `target_epoch`: its last
        axis has metres a year along x, y and z in a geocentric system, and east, north and up in any other.
        A point that cannot be converted is an error, or with `errors="nan"` becomes NaN.
        """
        if direction is not None:
            raise TypeError("give `inverse=True` in place of pyproj's `direction`")
        is_plain = epoch is None and velocity is None and errors in _ERRORS
        if is_plain and self._core and (image := self._core.point(x, y, z, bool(inverse))):
            return image
        return self._of_arrays((x, y, z), (epoch, velocity), bool(inverse), errors)

    def _of_arrays(
        self,
        coordinates: tuple[ArrayLike, ArrayLike, ArrayLike | None],
        times: tuple[ArrayLike | None, ArrayLike | None],
        inverse: bool,
        errors: Errors,
    ) -> tuple[float, ...] | tuple[Floats, ...]:
        (x, y, z), (epoch, velocity) = coordinates, times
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
        core = self._for_epochs(epochs[0]) if epochs else self._undated()
        told, has_third = core.run(columns, z is not None, motion, inverse, raises(errors))
        tell(told, self._shown)
        results = (first, second, third) if has_third else (first, second)
        return results if shape else tuple(float(result) for result in results)

    def _for_epochs(self, epochs: Floats) -> _core.Conversion:
        """Any epoch chooses the route that changes with time, and each point then takes it at its own."""
        if self._dated is None and len(years := epochs[np.isfinite(epochs)]):
            self._dated = self._prepared({"epoch": float(years[0])})
            self.diagnostics += tell(told for told in self._dated.told() if told not in self.diagnostics)
        return self._dated or self._undated()

    def __getstate__(self) -> tuple[Any, ...]:
        # One shift for all goes by its name, so that no other machine chooses again.
        pinned = {"via": self.shift.via} if self.shift.via and self._options.get("via") is None else {}
        return self._systems, self._options, pinned, self.diagnostics

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        self._systems, self._options, pinned, self.diagnostics = state
        self._start(pinned)

    def __repr__(self) -> str:
        source, target = self._core.names() if self._core else self._systems
        return f"<Transformer from {source} to {target}: {self.shift.description}>"


def _velocities(velocity: ArrayLike | None, shape: tuple[int, ...]) -> Floats | None:
    if velocity is None:
        return None
    values = floats(velocity, "velocity")
    if values.shape not in {(3,), (*shape, 3)}:
        raise GeodatumError(f"velocity has the shape {values.shape}; give it {(*shape, 3)}", "bad-array")
    return np.array(np.broadcast_to(values, (*shape, 3)), order="C").reshape(-1, 3)
