"""Running sums over prices in order, from which the amount between any two prices is read exactly."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from wattworth.arrays import FloatArray, IntArray, Number


@dataclass(frozen=True, eq=False)
class Ladder:
    """The distinct prices of each group of pieces, such as a year, in order. `rungs` is each piece's place.

    A rung's key is its group × len(levels) + the rank of its price among `levels`.
    """

    levels: FloatArray
    keys: IntArray
    rungs: IntArray

    @classmethod
    def of(cls, groups: IntArray, prices: FloatArray) -> "Ladder":
        levels, ranks = np.unique(prices, return_inverse=True)
        keys, rungs = np.unique(groups * len(levels) + ranks, return_inverse=True)
        return cls(levels, keys, rungs)

    @property
    def nbytes(self) -> int:
        return self.levels.nbytes + self.keys.nbytes + self.rungs.nbytes

    def rungs_below(self, groups: IntArray, price: Number) -> IntArray:
        """Count the rungs of earlier groups, and those of each of `groups` that are below `price`."""
        return np.asarray(np.searchsorted(self.keys, groups * len(self.levels) + np.searchsorted(self.levels, price)))

    def running_sums(self, amounts: Iterable[FloatArray]) -> FloatArray:
        """Return for each kind of amount its sum below each rung, and below the top."""
        by_rung = np.stack([np.bincount(self.rungs, amount) for amount in amounts])
        return np.pad(np.cumsum(by_rung, axis=1), ((0, 0), (1, 0)))


def between(running_sums: FloatArray, first: IntArray, end: IntArray) -> FloatArray:
    """Return the amounts on the rungs from `first` up to, and without, `end`."""
    return np.asarray(running_sums.take(end, axis=1) - running_sums.take(first, axis=1))
