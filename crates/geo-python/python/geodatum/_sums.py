"""The seven-parameter fit of any number of pairs."""

from typing import Literal, Self

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._diagnostics import GeodatumError
from ._fit import Fit
from ._inputs import floats, rows
from ._options import Convention, Handedness, plain


class PairSums:
    """The sums from which the seven-parameter fit follows. They take a few hundred bytes for any number of pairs.

    Make one for each chunk of a job, add them, and solve. `source` and `target` have a row of x, y and z for each
    pair, in metres. `weights` are relative.

    >>> source = np.array([[0, 0, 0], [9, 0, 0], [0, 9, 0], [0, 0, 9]])
    >>> target = source + [10, 20, 30]
    >>> total = PairSums(source[:2], target[:2]) + PairSums(source[2:], target[2:])
    >>> total.solve().apply([1, 2, 3]).round(9)
    array([11., 22., 33.])
    """

    def __init__(self, source: ArrayLike, target: ArrayLike, weights: ArrayLike | None = None) -> None:
        weighted = None if weights is None else np.require(floats(weights, "weights"), requirements=("C", "A"))
        if weighted is not None and weighted.ndim != 1:
            raise GeodatumError(f"weights have the shape {weighted.shape}; give one for each pair", "bad-array")
        self._core = _core.Sums(rows(source, "source points", (3,)), rows(target, "target points", (3,)), weighted)

    @property
    def count(self) -> int:
        """The number of pairs."""
        return self._core.count()

    def solve(self, *, convention: Convention = "position-vector", handedness: Handedness = "auto") -> Fit:
        """The Helmert fit of all pairs, with its covariance. Sums keep no single point, so none is tested."""
        return Fit._announced(self._core.solve(plain({"convention": convention, "handedness": handedness})))

    def __add__(self, other: "PairSums") -> Self:
        if not isinstance(other, PairSums):
            return NotImplemented
        total = object.__new__(type(self))
        total._core = self._core.merged(other._core)
        return total

    def __radd__(self, other: Literal[0]) -> Self:
        # `sum` starts from 0.
        return self if isinstance(other, int) and other == 0 else NotImplemented

    def __getstate__(self) -> str:
        return self._core.to_json()

    def __setstate__(self, state: str) -> None:
        self._core = _core.Sums.from_json(state)

    def __repr__(self) -> str:
        return f"<PairSums of {self.count} pairs>"
