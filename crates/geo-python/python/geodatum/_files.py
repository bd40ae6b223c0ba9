"""Moving files and pandas frames, with their names and other columns."""

import os
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, NamedTuple, TypeAlias, Unpack, overload

from . import _core, _frames
from ._diagnostics import Diagnostic, GeodatumError, tell
from ._inputs import FilePath, System, system
from ._options import ConvertOptions, plain

if TYPE_CHECKING:
    from pandas import DataFrame

Job: TypeAlias = "Callable[[_core._Source, str | None, dict[str, list[str]]], _core._Streamed]"


class Moved(NamedTuple):
    """What moving a file did: the points written, the bad rows left out, and the notes and warnings."""

    points: int
    skipped: int
    diagnostics: tuple[Diagnostic, ...]


@overload
def convert(
    points: FilePath,
    output: FilePath,
    *,
    source_crs: System | None = None,
    target_crs: System,
    **options: Unpack[ConvertOptions],
) -> Moved: ...


@overload
def convert(
    points: "DataFrame", *, source_crs: System, target_crs: System, **options: Unpack[ConvertOptions]
) -> "DataFrame": ...


def convert(
    points: "FilePath | DataFrame",
    output: FilePath | None = None,
    *,
    source_crs: System | None = None,
    target_crs: System,
    **options: Unpack[ConvertOptions],
) -> "Moved | DataFrame":
    """Converts a table, a point cloud or a GIS file into `output`, or a pandas frame into a new one.

    It is `geodatum convert`, with its flags as keywords. `source_crs` may be left out where the file names its system.
    For arrays, use a `Transformer`.

    >>> import pandas
    >>> frame = pandas.DataFrame({"name": ["A"], "lat": [0.0], "lon": [39.0]})
    >>> convert(frame, source_crs="wgs84", target_crs=32637).to_dict("records")
    [{'name': 'A', 'e': 500000.0, 'n': 0.0}]
    """
    systems = None if source_crs is None else system(source_crs), system(target_crs)
    return move(lambda source, path, words: _core.convert(source, path, systems, words), points, output, options)


def move(job: Job, points: object, output: FilePath | None, options: Mapping[str, object]) -> "Moved | DataFrame":
    """Runs a job on a file into `output`, or on a frame into a new one."""
    if _frames.is_frame(points) and output is None:
        if refused := {"skip_bad", "no_header", "dialect"} & plain(options).keys():
            raise GeodatumError(f"`{refused.pop()}` is for files; leave it out, or name an output", "bad-options")
        _, _, told, moved = job(("the frame", _frames.columns(points, with_index=False)), None, plain(options))
        tell(told)
        return _frames.like(points, moved)
    if _frames.is_frame(points) and output is not None:
        source: _core._Source = "the frame", _frames.columns(points)
    elif isinstance(points, str | os.PathLike) and output is not None:
        source = os.fsdecode(points)
    else:
        raise GeodatumError("give a file and an output, or a pandas frame with named columns", "bad-options")
    written, skipped, told, _ = job(source, os.fsdecode(output), plain(options))
    return Moved(written, skipped, tell(told))
