"""The keywords of the jobs. Each is the command's flag of that name, with underscores for hyphens."""

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Literal, TypeAlias, TypedDict

import numpy as np

from ._inputs import FilePath, System, system

if TYPE_CHECKING:
    from ._fit import Fit

Convention: TypeAlias = Literal["position-vector", "coordinate-frame"]
Handedness: TypeAlias = Literal["same", "mirrored", "auto"]
Unit: TypeAlias = Literal["m", "km", "cm", "mm", "ft", "us-ft"]
Angles: TypeAlias = Literal["decimal", "dms", "packed", "nmea", "grads"]
HeightKind: TypeAlias = Literal["ellipsoidal", "levelled"]
Columns: TypeAlias = str | Sequence[str]
Lengths: TypeAlias = float | str | tuple[float | str, float | str]


class StopOptions(TypedDict, total=False):
    accept: str | Iterable[str]
    strict: bool


class _Grids(TypedDict, total=False):
    source_geoid: FilePath
    target_geoid: FilePath
    grid_dir: FilePath | Sequence[FilePath]


class _Reading(StopOptions, total=False):
    columns: Columns
    angles: Angles
    unit: Unit
    height_unit: Unit
    height_kind: HeightKind
    hash_names: bool
    encoding: str
    decimal_mark: Literal["point", "comma"]
    sheet: str | int
    skip_bad: bool


class _Streaming(_Reading, total=False):
    threads: int
    decimals: int
    output_angles: Angles
    output_columns: Columns
    output_height_unit: Unit
    no_header: bool
    dialect: Literal["csv", "excel-ru"]


class _Shifting(_Grids, total=False):
    via: "FilePath | int | Sequence[float] | Fit"
    convention: Convention
    epoch: float | str
    target_epoch: float | str
    motion: FilePath
    formula: Literal["geocentric", "differential", "differential-one-pass", "molodensky", "abridged-molodensky"]


class ConversionOptions(_Shifting, StopOptions, total=False):
    height_kind: HeightKind


class ConvertOptions(_Shifting, _Streaming, total=False):
    factors: bool


class ApplyOptions(_Streaming, total=False):
    grid_dir: FilePath | Sequence[FilePath]
    epoch: float | str
    inverse: bool
    sigmas: bool


class _Testing(_Reading, total=False):
    alpha: float
    sigma: Lengths
    exclude: str | Iterable[str | int]
    project: str
    author: str


class _TwoSides(_Testing, total=False):
    source_crs: System
    target_crs: System
    source_columns: Columns
    target_columns: Columns
    source_unit: Unit
    target_unit: Unit
    source_height_unit: Unit
    target_height_unit: Unit
    source_height_kind: HeightKind
    target_height_kind: HeightKind


class BlockOptions(_Testing, total=False):
    model: Literal["helmert", "rigid", "levelled"]
    reject: bool
    control_columns: Columns
    control_unit: Unit


class CompareOptions(_TwoSides, total=False):
    model: Literal["rigid", "helmert", "levelled", "translation", "rigid2d", "helmert2d", "heights"]


class _ControlOptions(_TwoSides, _Grids, total=False):
    convention: Convention
    fix: Mapping[str, float] | str
    reject: bool
    handedness: Handedness
    ignore_heights: bool
    heights: Literal["auto", "constant", "inclined", "ellipsoidal"]
    distortion: Literal["collocation", "tin"]


class FitOptions(_ControlOptions, total=False):
    model: str
    method: str
    epoch: float | str
    robust: bool
    tolerance: float | str
    distance_scale: str
    start: Sequence[float]
    solve_ellipsoid: bool


class CalibrateOptions(_ControlOptions, total=False):
    recover: Literal["tmerc", "lcc"]
    via: FilePath | int
    epoch: float | str
    origin: Literal["first", "centre"] | tuple[float, float]
    tolerance: Lengths


class DefineOptions(TypedDict, total=False):
    scale: float
    about: tuple[float, float]
    rotation: float | str
    shift: Sequence[float]
    matrix: FilePath
    unit: Unit


def plain(options: Mapping[str, object]) -> dict[str, list[str]]:
    """Each keyword's words, as the compiled core takes them. None and False stand for a keyword left out."""
    given = {name: value for name, value in options.items() if value is not None}
    return {name: _words(name, value) for name, value in given.items() if value is not False and value is not np.False_}


def _words(name: str, value: object) -> list[str]:
    if value is True or value is np.True_:
        return []
    if name.endswith("_crs"):
        return [system(value)]
    if isinstance(value, Mapping):
        return [f"{key}={item}" for key, item in value.items()]
    if name in ("exclude", "fix", "accept") and isinstance(value, str):
        return value.split(",")
    items = value if isinstance(value, Iterable) and not isinstance(value, str) else [value]
    return [os.fsdecode(item) if isinstance(item, os.PathLike) else str(item) for item in items]
