"""Fits and calibrations, and their results."""

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, Self, TypeAlias, Unpack, get_args, overload

import numpy as np
from numpy.typing import ArrayLike

from . import _core, _frames
from ._control import Points, both
from ._diagnostics import GeodatumError, tell
from ._inputs import Errors, FilePath, Floats, floats, padded, raises
from ._moving import Moved, move
from ._options import ApplyOptions, CalibrateOptions, DefineOptions, FitOptions, HeightKind, plain
from ._report import Result

if TYPE_CHECKING:
    from pandas import DataFrame

TextFormat: TypeAlias = Literal["proj", "towgs84", "wkt2", "wkt1", "projjson", "mapinfo", "matrix", "tinshift"]
BinaryFormat: TypeAlias = Literal["ntv2", "geotiff", "gtx"]


class Parameter(NamedTuple):
    """An estimate. `sigma` is 0 if the parameter was held, and None if nothing tells it."""

    value: float
    sigma: float | None
    unit: str


class Fit(Result):
    """The result of `fit`, `calibrate`, `define`, `load` or `PairSums.solve`.

    It prints as the command's text report, and shows as the page with its map in a notebook.
    """

    _outcome: _core.Outcome
    _grid_dirs: list[str]
    _shown: dict[Any, int]

    def __init__(self) -> None:
        raise TypeError("a Fit comes from fit, calibrate, load or PairSums.solve")

    @classmethod
    def _of(cls, core: _core.Outcome, grid_dirs: Sequence[str] = ()) -> Self:
        result = object.__new__(cls)
        result._outcome, result._report, result._grid_dirs = core, core.report(), list(grid_dirs)
        result.diagnostics, result._shown = (), {}
        return result

    @classmethod
    def _announced(cls, core: _core.Outcome, grid_dirs: Sequence[str] = ()) -> Self:
        result = cls._of(core, grid_dirs)
        result.diagnostics = tell(result._report.told())
        return result

    @property
    def model(self) -> str:
        """The model's name, as in FIT.json."""
        return self._outcome.model()

    @property
    def parameters(self) -> dict[str, Parameter]:
        """The parameters by name, in metres, arc-seconds and ppm."""
        return {name: Parameter(value, sigma, unit) for name, value, sigma, unit in self._outcome.parameters()}

    @property
    def covariance(self) -> Floats | None:
        """That of the `parameters`, in their order and their units. None if nothing tells it."""
        rows = self._outcome.covariance()
        return None if rows is None else np.array(rows)

    @property
    def matrix(self) -> Floats:
        """The 4 x 4 matrix with the translation in its last column, or 3 x 3 in the plane.

        It takes metres in the fit's own frame, which between named systems is geocentric. It lacks any projection,
        geoid or distortion, so move points with `apply`.
        """
        rows = self._outcome.matrix()
        return np.vstack([rows, np.eye(len(rows) + 1)[-1]])

    @property
    def residuals(self) -> Floats:
        """A row for each point: the transformed source minus the target, in metres along the axes of `matrix`.

        What is not known of a point counts as 0. Rejected points and check points are among them.
        """
        values, count = self._outcome.residuals()
        return values.reshape(count, -1 if count else len(self._outcome.matrix()))

    @overload
    def apply(self, points: FilePath, output: FilePath, **options: Unpack[ApplyOptions]) -> Moved: ...

    @overload
    def apply(
        self,
        points: ArrayLike,
        *,
        inverse: bool = False,
        errors: Errors = "raise",
        height_kind: HeightKind | None = None,
        epoch: float | str | None = None,
        accept: str | Sequence[str] = (),
        strict: bool = False,
    ) -> Floats: ...

    @overload
    def apply(
        self, points: "DataFrame", *, errors: Errors = "raise", **options: Unpack[ApplyOptions]
    ) -> "DataFrame": ...

    def apply(
        self, points: Points, output: FilePath | None = None, *, errors: Errors = "raise", **options: Any
    ) -> "Moved | Floats | DataFrame":
        """Moves points from the source to the target, or back with `inverse=True`.

        An array has two or three coordinates on its last axis, east or longitude first, in the units of the fit's own
        points, and gives a new array. A point that cannot be moved is an error, or with `errors="nan"` becomes NaN.
        A pandas frame or a GeoDataFrame gives a new one, and a file goes into `output`; they take the flags of
        `geodatum apply`.
        """
        if isinstance(points, str | os.PathLike) or _frames.is_frame(points) or output is not None:
            return move(
                self._outcome.apply_file, points, output, errors, {"grid_dir": self._grid_dirs or None, **options}
            )
        if unexpected := options.keys() - {"inverse", "height_kind", "epoch", "accept", "strict"}:
            raise TypeError(f"unexpected keyword argument {unexpected.pop()!r} for an array")
        given = floats(points, "points")
        moved = padded(given, 0.0)
        told, has_third = self._outcome.apply(moved, given.shape[-1] == 3, plain(options), raises(errors))
        tell(told, self._shown)
        return moved.reshape(*given.shape[:-1], 3)[..., : 2 + has_third]

    def sigmas(
        self,
        points: ArrayLike,
        *,
        inverse: bool = False,
        epoch: float | str | None = None,
        accept: str | Sequence[str] = (),
    ) -> Floats:
        """The standard deviations that the fit gives points, as `geodatum apply --sigmas` has them.

        They have the shape of the points, and are NaN where the fit cannot tell. A point's own error comes on top.
        """
        if _frames.is_frame(points):
            raise GeodatumError("for a frame, call `apply` with `sigmas=True`", "bad-array")
        given = floats(points, "points")
        sigmas = self._outcome.sigmas(
            padded(given, 0.0), plain({"inverse": bool(inverse), "epoch": epoch, "accept": accept or None})
        )
        return sigmas.reshape(*given.shape[:-1], 3)[..., : given.shape[-1]]

    def save(self, path: FilePath, *, accept: str | Sequence[str] = ()) -> None:
        """Writes FIT.json, for `load` and for the command. A bad fit needs `accept=["bad-fit"]`."""
        self._outcome.save(os.fsdecode(path), plain({"accept": accept or None}))

    def save_residuals(self, path: FilePath) -> None:
        """Writes each point's coordinates and residuals, as CSV or, if `path` ends so, as .xlsx."""
        self._report.save_table(os.fsdecode(path))

    @overload
    def export(self, format: TextFormat, path: FilePath | None = None, *, accept: str | Sequence[str] = ()) -> str: ...

    @overload
    def export(
        self,
        format: BinaryFormat,
        path: FilePath | None = None,
        *,
        spacing: str | None = None,
        accept: str | Sequence[str] = (),
    ) -> bytes: ...

    def export(
        self,
        format: TextFormat | BinaryFormat,
        path: FilePath | None = None,
        *,
        spacing: str | None = None,
        accept: str | Sequence[str] = (),
    ) -> str | bytes:
        """The result for other programs, as `geodatum export` writes it. It is also written to `path`, if given.

        The formats "ntv2", "geotiff" and "gtx" give bytes, and take a `spacing` such as "30sec" or "500m". What is lost
        or assumed, which the command prints as notes, is added to `diagnostics`.
        """
        where = None if path is None else os.fsdecode(path)
        options = plain({"format": format, "spacing": spacing, "accept": accept or None})
        exported, told = self._outcome.export(where, options)
        self.diagnostics += tuple(found for found in tell(told) if found not in self.diagnostics)
        return exported if format in get_args(BinaryFormat) else exported.decode().rstrip("\n")

    def __getstate__(self) -> tuple[Any, ...]:
        folders = [*self._grid_dirs, *self._outcome.folders()]
        return self._report.to_json(), self._outcome.names(), folders, self.diagnostics

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        saved, names, self._grid_dirs, self.diagnostics = state
        self._outcome, self._shown = _core.Outcome.from_json(saved, names, self._grid_dirs), {}
        self._report = self._outcome.report()


def fit(
    source: Points,
    target: "Points | None" = None,
    *,
    names: Iterable[object] | None = None,
    source_sigmas: ArrayLike | None = None,
    target_sigmas: ArrayLike | None = None,
    **options: Unpack[FitOptions],
) -> Fit:
    """Fits the transformation from `source` to `target`. It is `geodatum fit`, with its flags as keywords.

    Each side is a file, a pandas frame or an array, or `source` is one file or frame of pairs. Files and frames are
    read by their headers and matched by name. An array has a row for each point, east or longitude first, with NaN for
    what is not known, and is matched by row; `names`, which are "1", "2" and so on by default, and the two `sigmas`
    belong to arrays. Those are in the unit of their coordinates, or in metres beside degrees.

    >>> model = np.array([[0, 0, 0], [100, 0, 0], [0, 100, 0], [0, 0, 100], [50, 50, 50]])
    >>> result = fit(model, model * 1.00002 + [5000, 2000, 50], model="helmert", reject=True)
    >>> round(result.parameters["s"].value, 3), result.parameters["s"].unit
    (20.0, 'ppm')
    """
    first, second, words = both((source, target), names, (source_sigmas, target_sigmas), options)
    return Fit._announced(_core.fit(first, second, words), words.get("grid_dir", ()))


def calibrate(
    gnss: Points,
    grid: "Points | None" = None,
    *,
    names: Iterable[object] | None = None,
    source_sigmas: ArrayLike | None = None,
    target_sigmas: ArrayLike | None = None,
    **options: Unpack[CalibrateOptions],
) -> Fit:
    """Ties GNSS positions to a local grid. It is `geodatum calibrate`, with its flags as keywords.

    The points are given as for `fit`. `source_crs` names the system of `gnss`, unless its file does.

    >>> gnss = [[11.0, 48.0, 500], [11.0, 48.001, 510], [11.001, 48.0, 505]]
    >>> grid = [[5000, 2000, 453], [5000, 2111.190, 463], [5074.625, 2000, 458]]
    >>> calibrate(gnss, grid, source_crs="wgs84").apply([11.0, 48.0005, 520]).round(1)
    array([5000. , 2055.6,  473. ])
    """
    first, second, words = both((gnss, grid), names, (source_sigmas, target_sigmas), options)
    return Fit._announced(_core.calibrate(first, second, words), words.get("grid_dir", ()))


def define(**options: Unpack[DefineOptions]) -> Fit:
    """A typed transformation. It is `geodatum define`, with its flags as keywords. `matrix` is the path of a file.

    >>> define(scale=1.0003, about=(5000, 2000)).apply([6000, 2000]).round(3)
    array([6000.3, 2000. ])
    """
    return Fit._announced(_core.define(plain(options)))


def load(path: FilePath, *, grid_dir: FilePath | Sequence[FilePath] | None = None) -> Fit:
    """Reads a FIT.json of this or any earlier release. `grid_dir` is where its geoid lies, if it has moved."""
    grid_dirs = plain({"grid_dir": grid_dir}).get("grid_dir", [])
    # A geoid is also looked for beside the file, which a pickle must know.
    beside = os.path.dirname(os.path.abspath(path))
    return Fit._announced(_core.Outcome.load(os.fsdecode(path), grid_dirs), [*grid_dirs, beside])


def via_fit(options: Mapping[str, object]) -> tuple[_core.Outcome | None, dict[str, object]]:
    """The fit that is given as `via`, if one is, and the other keywords."""
    via = options.get("via")
    return (via._outcome, {**options, "via": None}) if isinstance(via, Fit) else (None, dict(options))
