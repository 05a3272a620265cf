"""Interpolating figures that jump, as a battery's trades do with the level of prices."""

from collections.abc import Callable

import numpy as np

from wattworth.arrays import BoolArray, FloatArray

_MOST_HALVINGS = 9


def across_jumps(
    figures_at: Callable[[FloatArray], FloatArray],
    values: FloatArray,
    *,
    step: float,
    exact: BoolArray,
    differ: Callable[[FloatArray, FloatArray], BoolArray],
) -> FloatArray:
    """Return the figures at positive `values`, from nodes whose logarithms are `step` apart, or at the `exact` ones.

    Where the figures on the two sides `differ` too much, the span is halved. Scenarios still share most nodes, and
    the result is continuous. Scenarios run along the last axis.
    """
    if exact.all():
        return figures_at(values)
    position = np.log(values) / step
    low, width = np.floor(position), np.ones(1)
    below, above = (figures_at(np.where(exact, values, np.exp(end * step))) for end in (low, low + 1))
    for _ in range(_MOST_HALVINGS):
        if not (rough := differ(below, above)).any():
            break
        width = np.where(rough, width / 2, width)
        middle = low + width
        # The other scenarios all take one value, which costs next to nothing.
        found = figures_at(np.where(rough, np.where(exact, values, np.exp(middle * step)), 1.0))
        rises = rough & (position >= middle)
        low = np.where(rises, middle, low)
        below, above = np.where(rises, found, below), np.where(rough & ~rises, found, above)
    return np.asarray(below + (above - below) * (position - low) / width)
