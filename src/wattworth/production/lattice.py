"""Doing work on intervals at the nodes of a fixed lattice, for inputs that differ by scenario and by year of life."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np

from wattworth.arrays import FloatArray, IntArray, Mask, Number
from wattworth.production.blending import Blend, distinct, is_written

T = TypeVar("T")


@dataclass(frozen=True)
class Lattice(Generic[T]):
    """Each point as a mix of `cases`. `corners` and `weights` are (corners, life or 1, scenarios or 1)."""

    cases: list[T]
    corners: IntArray
    weights: FloatArray

    def mix(self, figures: Callable[[T], FloatArray]) -> FloatArray:
        """Work out the figures of each case, and return those of each point along new last axes."""
        return Blend(self.cases, self.corners, self.weights).mix(figures)

    def members(self, shape: tuple[int, ...]) -> Iterator[tuple[T, IntArray | slice, FloatArray]]:
        """Yield each case with flat positions in `shape` that it is part of, and its weight there."""
        count = len(self.corners)
        corners = np.broadcast_to(self.corners, (count, *shape)).reshape(count, -1)
        weights = np.broadcast_to(self.weights, (count, *shape)).reshape(count, -1)
        return Blend(self.cases, corners, weights).members()

    def first_year(self) -> Blend[T]:
        """Return the points of year 1, without the axis of years."""
        used, corners = np.unique(self.corners[:, 0], return_inverse=True)
        return Blend([self.cases[at] for at in used], corners.reshape(len(self.corners), -1), self.weights[:, 0])


class LogAxis:
    """Positions for a positive input, between nodes whose logarithms are `step` apart.

    A value that is written as people do, or marked as `exact`, has a node of its own.
    """

    def __init__(self, values: Number, step: float, exact: Mask = False) -> None:
        values, exact = np.broadcast_arrays(values, exact | is_written(values))
        positions, own = np.log(values) / step, np.unique(values[exact])
        first = math.floor(positions.min()) - len(own)
        self.positions = np.where(exact, first + np.searchsorted(own, values), positions)
        self._own, self._step = dict(enumerate(own.tolist(), first)), step

    def value(self, node: int) -> float:
        return self._own.get(node) or math.exp(node * self._step)


def lattice(case: Callable[[int, list[int]], T], positions: Sequence[Number], settings: Sequence[Number]) -> Lattice[T]:
    """Make the cases that a batch needs, by `case(scenario, node)`. A node has a whole number for each position.

    Scenarios share cases if their `settings` are equal. A point at whole `positions` is met exactly. Any other is mixed
    from the corners of the simplex around it (Kuhn's triangulation), whichever batch it is in.
    """
    firsts, groups = distinct(*settings)
    points = np.round(np.stack(np.broadcast_arrays(np.zeros((1, 1)) + groups, *positions)), 9)
    floor = np.floor(points).astype(np.intp)
    rests = points - floor
    low = floor.min(axis=(1, 2))
    sizes = tuple(floor.max(axis=(1, 2)) - low + 2)
    strides = np.array([np.prod(sizes[at + 1 :], dtype=np.intp) for at in range(len(sizes))])
    start = np.asarray(np.ravel_multi_index(tuple(floor - low[:, None, None]), sizes))[None]
    between = rests.any(axis=(1, 2))
    order = np.argsort(-rests[between], axis=0, kind="stable")
    rests = np.take_along_axis(rests[between], order, axis=0)
    codes = np.cumsum(np.concatenate([start, strides[between][order] * (rests > 0)]), axis=0)
    weights = -np.diff(np.concatenate([np.ones(start.shape), rests, np.zeros(start.shape)]), axis=0)
    nodes, corners = np.unique(np.where(weights > 0, codes, codes[0]), return_inverse=True)
    places = (np.column_stack(np.unravel_index(nodes, sizes)) + low).tolist()
    return Lattice([case(int(firsts[group]), node) for group, *node in places], corners.reshape(codes.shape), weights)
