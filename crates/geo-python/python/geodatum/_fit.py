"""Fits and calibrations, and their results."""

import html
import json
import os
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, Self, TypeAlias, Unpack, get_args, overload

import numpy as np
from numpy.typing import ArrayLike

from . import _core, _frames
from ._diagnostics import Diagnostic, GeodatumError, tell
from ._files import Moved, move
from ._inputs import Errors, FilePath, Floats, floats, raises, rows
from ._options import ApplyOptions, CalibrateOptions, DefineOptions, FitOptions, HeightKind, plain

if TYPE_CHECKING:
    from pandas import DataFrame

Points: TypeAlias = "ArrayLike | DataFrame | FilePath"
TextFormat: TypeAlias = Literal["proj", "towgs84", "wkt2", "wkt1", "projjson", "mapinfo", "matrix", "tinshift"]
BinaryFormat: TypeAlias = Literal["ntv2", "geotiff", "gtx"]


class Parameter(NamedTuple):
    """An estimate. `sigma` is 0 if the parameter was held, and None if nothing tells it."""

    value: float
    sigma: float | None
    unit: str


class Verdict(NamedTuple):
    """How far a fit can be trusted: "good", "unchecked", "doubtful" or "bad", with the reason and what to do next."""

    level: str
    text: str
    advice: str


class Fit:
    """The result of `fit`, `calibrate`, `load` or `PairSums.solve`.

    It prints as the command's text report, and shows as the page with its map in a notebook.
    """

    diagnostics: tuple[Diagnostic, ...]
    """The notes and warnings of the job that made it."""

    _outcome: _core.Outcome
    _grid_dirs: list[str]
    _shown: dict[Any, int]

    def __init__(self) -> None:
        raise TypeError("a Fit comes from fit, calibrate, load or PairSums.solve")

    @classmethod
    def _announced(cls, core: _core.Outcome, grid_dirs: Sequence[str] = ()) -> Self:
        result = object.__new__(cls)
        result._outcome, result._grid_dirs, result.diagnostics = core, list(grid_dirs), tell(core.told())
        result._shown = {}
        return result

    @property
    def model(self) -> str:
        """The model's name, as in FIT.json."""
        return self._outcome.statistics()[0]

    @property
    def parameters(self) -> dict[str, Parameter]:
        """The parameters by name, in metres, arc-seconds and ppm."""
        return {name: Parameter(value, sigma, unit) for name, value, sigma, unit in self._outcome.parameters()}

    @property
    def sigma0(self) -> float | None:
        """In metres, or a pure number if the points had standard deviations. None without redundancy."""
        return self._outcome.statistics()[1]

    @property
    def dof(self) -> int:
        """The degrees of freedom."""
        return self._outcome.statistics()[2]

    @property
    def verdict(self) -> Verdict:
        """The judgement of positions and heights together."""
        return Verdict(*self._outcome.verdict())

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
        accept: str | Sequence[str] = (),
        strict: bool = False,
    ) -> Floats: ...

    @overload
    def apply(self, points: "DataFrame", **options: Unpack[ApplyOptions]) -> "DataFrame": ...

    def apply(
        self, points: Points, output: FilePath | None = None, *, errors: Errors = "raise", **options: Any
    ) -> "Moved | Floats | DataFrame":
        """Moves points from the source to the target, or back with `inverse=True`.

        An array has two or three coordinates on its last axis, east or longitude first, in the units of the fit's own
        points, and gives a new array. A point that cannot be moved is an error, or with `errors="nan"` becomes NaN.
        A pandas frame gives a new frame, and a file goes into `output`; both take the flags of `geodatum apply`.
        """
        if isinstance(points, str | os.PathLike) or _frames.is_frame(points) or output is not None:
            if not raises(errors):
                raise GeodatumError("`errors` is for arrays; for a file, give `skip_bad`", "bad-options")
            return move(self._outcome.apply_file, points, output, {"grid_dir": self._grid_dirs or None, **options})
        if unexpected := options.keys() - {"inverse", "height_kind", "accept", "strict"}:
            raise TypeError(f"unexpected keyword argument {unexpected.pop()!r} for an array")
        given = floats(points, "points")
        moved = _padded(given, 0.0)
        told, has_third = self._outcome.apply(moved, given.shape[-1] == 3, plain(options), raises(errors))
        tell(told, self._shown)
        return moved.reshape(*given.shape[:-1], 3)[..., : 2 + has_third]

    def sigmas(self, points: ArrayLike, *, inverse: bool = False, accept: str | Sequence[str] = ()) -> Floats:
        """The standard deviations that the fit gives points, as `geodatum apply --sigmas` has them.

        They have the shape of the points, and are NaN where the fit cannot tell. A point's own error comes on top.
        """
        if _frames.is_frame(points):
            raise GeodatumError("for a frame, call `apply` with `sigmas=True`", "bad-array")
        given = floats(points, "points")
        sigmas = self._outcome.sigmas(_padded(given, 0.0), plain({"inverse": bool(inverse), "accept": accept or None}))
        return sigmas.reshape(*given.shape[:-1], 3)[..., : given.shape[-1]]

    def to_dict(self) -> dict[str, Any]:
        """All that FIT.json holds, each point's residuals and tests included."""
        record: dict[str, Any] = json.loads(self._outcome.to_json())
        return record

    def save(self, path: FilePath, *, accept: str | Sequence[str] = ()) -> None:
        """Writes FIT.json, for `load` and for the command. A bad fit needs `accept=["bad-fit"]`."""
        self._outcome.save(os.fsdecode(path), plain({"accept": accept or None}))

    def save_residuals(self, path: FilePath) -> None:
        """Writes each point's coordinates and residuals, as CSV or, if `path` ends so, as .xlsx."""
        self._outcome.save_residuals(os.fsdecode(path))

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

    def to_text(self, *, all_checks: bool = False) -> str:
        """The text report."""
        return self._outcome.text(bool(all_checks))

    def to_html(self, *, all_checks: bool = False) -> str:
        """The report as one page with a map, which needs no network and no scripts."""
        return self._outcome.html(bool(all_checks))

    def __str__(self) -> str:
        return self.to_text()

    def __repr__(self) -> str:
        return self.to_text()

    def _repr_html_(self) -> str:
        # In a frame of its own, the page's styles leave the notebook alone. Within quotes only two signs need escaping.
        page = self.to_html().replace("&", html.escape("&")).replace('"', html.escape('"'))
        return f'<iframe sandbox title="Report" style="width: 100%; height: 52em; border: 0" srcdoc="{page}"></iframe>'

    def __getstate__(self) -> tuple[Any, ...]:
        folders = [*self._grid_dirs, *self._outcome.folders()]
        return self._outcome.to_json(), self._outcome.names(), folders, self.diagnostics

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        saved, names, self._grid_dirs, self.diagnostics = state
        self._outcome, self._shown = _core.Outcome.from_json(saved, names, self._grid_dirs), {}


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
    return _solve(_core.fit, (source, target), names, (source_sigmas, target_sigmas), options)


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
    return _solve(_core.calibrate, (gnss, grid), names, (source_sigmas, target_sigmas), options)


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


def _solve(
    job: "_core._ControlJob",
    sides: tuple[Points, "Points | None"],
    names: Iterable[object] | None,
    sigmas: tuple[ArrayLike | None, ArrayLike | None],
    options: Mapping[str, object],
) -> Fit:
    labels, words = None if names is None else [str(name) for name in names], plain(options)
    has_names = labels is not None or any(
        isinstance(side, str | os.PathLike) or _frames.is_frame(side) for side in sides
    )
    if not has_names and np.asarray(options.get("exclude", "")).dtype.kind in "iu":
        remedy = 'give them as text, from "1" for the first row, or add `names=range(n)`'
        raise GeodatumError(f"`exclude` takes the points' names, and not their indices; {remedy}", "bad-options")
    source = _source(sides[0], "source", labels, sigmas[0], words)
    target = None if sides[1] is None else _source(sides[1], "target", labels, sigmas[1], words)
    return Fit._announced(job(source, target, words), words.get("grid_dir", ()))


def _source(
    points: Points, side: str, names: list[str] | None, sigmas: ArrayLike | None, words: dict[str, list[str]]
) -> "_core._Source":
    if isinstance(points, str | os.PathLike) or _frames.is_frame(points):
        if names is not None or sigmas is not None:
            raise GeodatumError(f"the {side} is no array, so give its names and sigmas as columns", "bad-options")
        return (f"the {side} frame", _frames.columns(points)) if _frames.is_frame(points) else os.fsdecode(points)
    coordinates = rows(points, f"the {side} points")
    if listed := words.get(f"{side}_columns", words.get("columns")):
        if names is not None or sigmas is not None:
            raise GeodatumError(f"the columns {listed} name all that the {side} has; leave them out", "bad-options")
        columns: list[_core._Column] = [("", np.ascontiguousarray(column)) for column in coordinates.T]
        return side, columns
    return _padded(coordinates, np.nan), names, None if sigmas is None else _each(sigmas, coordinates, side)


def _each(sigmas: ArrayLike, coordinates: Floats, side: str) -> Floats:
    """A standard deviation for each coordinate, from one for all, one for each point, or a row for each."""
    given = floats(sigmas, f"{side}_sigmas")
    if given.shape not in {(), coordinates.shape[:1], coordinates.shape}:
        shapes = f"{coordinates.shape[:1]} or {coordinates.shape}"
        raise GeodatumError(f"{side}_sigmas has the shape {given.shape}; give one number, {shapes}", "bad-array")
    return _padded(np.broadcast_to(given.T, coordinates.T.shape).T, np.nan)


def _padded(points: Floats, third: float) -> Floats:
    """A new array of rows of three."""
    if points.shape[-1:] not in {(2,), (3,)}:
        raise GeodatumError(f"the points have the shape {points.shape}; end it in 2 or 3 coordinates", "bad-array")
    padded = np.full((points.size // points.shape[-1], 3), third)
    padded[:, : points.shape[-1]] = points.reshape(-1, points.shape[-1])
    return padded
