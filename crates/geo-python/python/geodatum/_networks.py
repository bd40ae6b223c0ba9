"""Blocks of many models, and the comparison of two surveys."""

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np
from numpy.typing import ArrayLike

from . import _core, _frames, _layers
from ._control import Points, both, one
from ._diagnostics import GeodatumError, tell
from ._fit import Fit
from ._inputs import FilePath, Floats
from ._options import BlockOptions, CompareOptions, plain
from ._report import Result

if TYPE_CHECKING:
    from pandas import DataFrame


class _Network(Result):
    def __init__(self, report: _core.Report) -> None:
        self._report, self.diagnostics = report, tell(report.told())

    @property
    def points(self) -> list[dict[str, Any]]:
        """The points as the JSON has them, in metres. `pandas.DataFrame` takes them as they are."""
        return list(self.to_dict()["points"])

    def save_points(self, path: FilePath) -> None:
        """Writes the points' table, as CSV or, if `path` ends so, as .xlsx."""
        self._report.save_table(os.fsdecode(path))


class Block(_Network):
    """The result of `block`."""

    def __init__(self, report: _core.Report, models: _core.Models) -> None:
        super().__init__(report)
        self._models = models
        self.models: list[Fit] = [Fit._of(model) for model in models.each()]
        """Each model's transformation into the block's frame, in the order given."""

    def save(self, folder: FilePath, *, accept: str | Sequence[str] = ()) -> None:
        """Writes a FIT.json for each model, named as its file is. A bad block needs `accept=["bad-fit"]`."""
        self._models.save(os.fsdecode(folder), plain({"accept": accept or None}))


class Comparison(_Network):
    """The result of `compare`."""

    def __init__(self, report: _core.Report, datum: _core.Outcome) -> None:
        super().__init__(report)
        self.datum: Fit = Fit._of(datum)
        """From the first survey to the second, through the points that have kept their places."""

    @property
    def moved(self) -> list[str]:
        """The names of the points that have moved."""
        return [point["id"] for point in self.points if point["moved"]]

    @property
    def displacements(self) -> Floats:
        """A row for each point: the second position less the first, in metres, with NaN for what is not known."""
        return np.array([point["displacement"] for point in self.points], dtype=float)


def block(
    models: "Iterable[FilePath | DataFrame] | Mapping[str, DataFrame]",
    control: "FilePath | DataFrame | None" = None,
    **options: Unpack[BlockOptions],
) -> Block:
    """Adjusts many models through their shared points. It is `geodatum block`, with its flags as keywords.

    Each model is a file or a pandas frame. A mapping gives frames their names.

    >>> import pandas
    >>> first = pandas.DataFrame([[0, 0, 0], [8, 1, 0], [2, 7, 1], [5, 5, 3]], list("ABCD"), list("xyz"))
    >>> block([first, first - [10, 0, 0]], model="rigid").models[1].apply([0, 5, 1]).round(6)
    array([10.,  5.,  1.])
    """
    if isinstance(models, str | os.PathLike) or _frames.is_frame(models):
        raise GeodatumError("give a list of models, each a file or a frame", "bad-options")
    named = models.items() if isinstance(models, Mapping) else ((f"model {n}", own) for n, own in enumerate(models, 1))
    sources = [_named(str(name), model) for name, model in named]
    return Block(*_core.block(sources, None if control is None else _named("the control", control), plain(options)))


def _named(name: str, points: Points) -> "_core._Source":
    if _layers.is_layer(points):
        return _layers.of_points(points, name)
    return (name, _frames.columns(points)) if _frames.is_frame(points) else one(points, name, None, None, {})


def compare(
    first: Points,
    second: "Points | None" = None,
    *,
    names: Iterable[object] | None = None,
    source_sigmas: ArrayLike | None = None,
    target_sigmas: ArrayLike | None = None,
    **options: Unpack[CompareOptions],
) -> Comparison:
    """Finds the points that have moved between two surveys. It is `geodatum compare`, with its flags as keywords.

    The points are given as for `fit`.

    >>> spring = np.array([[0, 0], [100, 0], [100, 80], [0, 80], [50, 40]])
    >>> compare(spring, spring + np.outer([0, 0, 0, 0, 1], [0.01, 0]), names="ABCDE", sigma=0.001).moved
    ['E']
    """
    return Comparison(*_core.compare(*both((first, second), names, (source_sigmas, target_sigmas), options)))
