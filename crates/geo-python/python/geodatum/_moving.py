"""Running a job that moves points, on a file or on a frame."""

import os
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from . import _core, _frames, _layers
from ._diagnostics import Diagnostic, GeodatumError, tell
from ._inputs import Errors, FilePath, raises
from ._options import plain

if TYPE_CHECKING:
    from pandas import DataFrame

Job: TypeAlias = "Callable[[_core._Source, str | None, dict[str, list[str]]], _core._Streamed]"

_OF_BAD_ROWS = "row-skipped", "rows-skipped"


class Moved(NamedTuple):
    """What moving a file did: the points written, the bad rows left out, and the notes and warnings."""

    points: int
    skipped: int
    diagnostics: tuple[Diagnostic, ...]


def move(
    job: Job, points: object, output: FilePath | None, errors: Errors, options: Mapping[str, object]
) -> "Moved | DataFrame":
    """Runs a job on a file into `output`, or on a frame into a new one."""
    if _frames.is_frame(points) and output is None:
        return _moved_frame(job, points, errors, plain(options))
    if not raises(errors):
        raise GeodatumError("`errors` is for arrays and frames; for a file, give `skip_bad`", "bad-options")
    if _layers.is_layer(points) and output is not None:
        source: _core._Source = _layers.of_points(points, "the frame")
    elif _frames.is_frame(points) and output is not None:
        source = "the frame", _frames.columns(points)
    elif isinstance(points, str | os.PathLike) and output is not None:
        source = os.fsdecode(points)
    else:
        raise GeodatumError("give a file and an output, or a pandas frame with named columns", "bad-options")
    written, skipped, told, *_ = job(source, os.fsdecode(output), plain(options))
    return Moved(written, skipped, tell(told))


def _moved_frame(job: Job, frame: "DataFrame", errors: Errors, words: dict[str, list[str]]) -> "DataFrame":
    if refused := {"skip_bad", "no_header", "dialect"} & words.keys():
        raise GeodatumError(f"`{refused.pop()}` is for files; leave it out, or name an output", "bad-options")
    words |= {} if raises(errors) else {"skip_bad": []}
    table = _layers.Layer(frame) if _layers.is_layer(frame) else _frames.Table(frame)
    # Most columns are only carried along, so samples of them go first. If one is needed, the job says so at once.
    try:
        found = job(table.source(is_sampled=True), None, words) if table.rows > _core.SAMPLE else None
    except GeodatumError:
        found = None
    _, _, told, columns, system = found or job(table.source(is_sampled=False), None, words)
    tell(entry for entry in told if entry[1] not in _OF_BAD_ROWS)
    moved = table.like(columns, system)
    moved.attrs = frame.attrs | {"diagnostics": tuple(Diagnostic(*entry) for entry in told)}
    return moved
