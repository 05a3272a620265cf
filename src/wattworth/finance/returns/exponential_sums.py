"""Sums f(u) = Σ aₖ·e^(−u·tₖ) for u ≥ 0, one to a column, and the solver for a bracketed root.

An NPV is such a sum of u = ln(1 + rate). Times start at zero with an amount that is not zero, so no term
can overflow and the sum cannot vanish by underflow. Positive and negative terms are added apart: their
total measures the rounding error, and the logarithm of their ratio is almost a straight line in u, on
which Newton's method needs three or four steps.

No column affects another, so a column gives the same bits in any batch.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import dropwhile
from typing import Any, TypeAlias

import numpy as np

from wattworth.arrays import FloatArray, IntArray, total

EPSILON = float(np.finfo(float).eps)

# Rounding the amounts and adding them leaves an error of a few units in the last place of Σ|terms|.
_NOISE = 4 * EPSILON
# Newton's method squares the error, so after a relative step this small none is left.
_LAST_STEP = EPSILON**0.5
# These steps allow for the curvature seen since the step before, as in Halley's method. That saves one step.
_BENT_STEPS = (1, 2)
_FREE_STEPS = 8
_MOST_STEPS = 200
# Below this many columns, Python's floats are quicker than NumPy's calls. Both round alike.
_NARROW = 24


@dataclass(frozen=True)
class Sums:
    """`amounts` and `times` are (terms, columns). Without `times`, the terms fall at 0, 1, 2, …"""

    amounts: FloatArray
    times: FloatArray | None = None

    @cached_property
    def at_zero(self) -> FloatArray:
        return total(self.amounts)

    @cached_property
    def most(self) -> FloatArray:
        return np.asarray(self.amounts.max(axis=0))

    @cached_property
    def least(self) -> FloatArray:
        return np.asarray(self.amounts.min(axis=0))

    def take(self, columns: IntArray) -> "Sums":
        times = None if self.times is None else self.times.take(columns, axis=1)
        return Sums(self.amounts.take(columns, axis=1), times)

    def time_grid(self) -> FloatArray:
        """Return the times in a shape that broadcasts against the amounts."""
        return np.arange(float(len(self.amounts)))[:, None] if self.times is None else self.times

    def sides(self) -> tuple["_Side", "_Side"]:
        """Return the positive terms and the sizes of the negative ones."""
        if self.times is None and self.amounts.shape[1] >= _NARROW:
            gains, losses = self.amounts.max(axis=1) > 0, self.amounts.min(axis=1) < 0
            positive, negative = zip(*map(_split_row, self.amounts, gains, losses), strict=True)
            return _Rows.of(positive), _Rows.of(negative)
        gain = np.maximum(self.amounts, 0.0)
        return Sums(gain, self.times), Sums(gain - self.amounts, self.times)

    def at(self, u: FloatArray, x: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Return f(u) and −f′(u), for one u and x = e^(−u) a column. Many columns are quicker through their `sides`."""
        if self.times is not None:
            terms = self.amounts * np.exp(-u * self.times)
            return total(terms), total(terms * self.times)
        value, moment = np.array(list(map(_horner, self.amounts[::-1].T.tolist(), x.tolist()))).T
        return value, moment

    def signs(self, u: FloatArray) -> FloatArray:
        """Return the sign of f(u), which is 0 where rounding could account for all of it."""
        positive, negative = (side.at(u, np.exp(-u))[0] for side in self.sides())
        return sign_beyond_noise(positive - negative, positive + negative)


@dataclass(frozen=True)
class _Rows:
    """One side of many sums with terms at 0, 1, 2, …, last term first. None is a row of zeros, and costs nothing."""

    rows: tuple[FloatArray | None, ...]

    @classmethod
    def of(cls, rows: Sequence[FloatArray | None]) -> "_Rows":
        return cls(tuple(dropwhile(lambda row: row is None, reversed(rows))))

    def take(self, columns: IntArray) -> "_Rows":
        return _Rows(tuple(None if row is None else row.take(columns) for row in self.rows))

    def at(self, u: FloatArray, x: FloatArray) -> tuple[FloatArray, FloatArray]:
        return _horner(self.rows, x)


_Side: TypeAlias = Sums | _Rows


def _split_row(row: FloatArray, gains: bool, losses: bool) -> tuple[FloatArray | None, FloatArray | None]:
    if gains and losses:
        positive = np.maximum(row, 0.0)
        return positive, positive - row
    return row if gains else None, -row if losses else None


def sign_beyond_noise(value: FloatArray, size: FloatArray) -> FloatArray:
    """Return the sign of a sum whose terms' sizes add up to `size`, or 0 within its rounding error."""
    return np.asarray(np.sign(value) * (np.abs(value) > _NOISE * size))


def _horner(highest_first: Any, x: Any) -> tuple[Any, Any]:
    """Return p(x) and x·p′(x), for floats or for rows of arrays."""
    amounts = iter(highest_first)
    value, slope = next(amounts, 0.0) + 0.0, 0.0  # adding copies a row
    for amount in amounts:
        slope *= x
        slope += value
        value *= x
        if amount is not None:
            value += amount
    slope *= x
    return value, slope


def root_between(
    sums: Sums, low: FloatArray, high: FloatArray, *, start: FloatArray, sign_at_low: FloatArray
) -> FloatArray:
    """Return the root of each column in its bracket, by Newton's method with bisection as a safeguard."""
    positive, negative = sums.sides()
    roots = np.full(len(start), np.inf)
    places = np.arange(len(start))
    pending = np.ones(len(start), dtype=bool)
    u = start
    last_move: FloatArray = high - low
    last_u = last_slope = start
    for steps in range(_MOST_STEPS):
        x = np.exp(-u)
        (gain, gain_moment), (loss, loss_moment) = positive.at(u, x), negative.at(u, x)
        gap = np.log(gain / loss)
        slope = gain_moment / gain - loss_moment / loss
        step = gap / slope
        move = np.abs(step)
        settled = move <= _LAST_STEP * u
        if steps in _BENT_STEPS:
            bend = (slope - last_slope) / (u - last_u) * step / slope
            step /= 1 + 0.5 * np.fmin(np.fmax(bend, -1.0), 1.0) * ~settled
        newton, last_u, last_slope = u + step, u, slope
        short = gap * sign_at_low > 0
        low, high = np.where(short, u, low), np.where(short, high, u)
        trusted = (newton > low) & (newton < high)
        if steps >= _FREE_STEPS:
            trusted &= move < 0.5 * last_move
            closed = ~settled & (high - low <= EPSILON * (high + 0.01))
            newton, settled = np.where(closed, u, newton), settled | closed
        following = newton if trusted.all() else np.where(trusted, newton, 0.5 * (low + high))
        if steps >= _FREE_STEPS - 1:
            last_move = np.abs(following - u)
        u = following

        finished = (settled & pending).nonzero()[0]
        if not len(finished):
            continue
        roots[places[finished]] = newton[finished]
        pending[finished] = False
        rest = pending.nonzero()[0]
        if not len(rest):
            break
        if 2 * len(rest) <= len(pending) and len(pending) > 4:
            positive, negative = positive.take(rest), negative.take(rest)
            places, pending = places[rest], pending[rest]
            u, low, high, sign_at_low = (each[rest] for each in (u, low, high, sign_at_low))
            last_u, last_slope, last_move = (each[rest] for each in (last_u, last_slope, last_move))
    return roots
