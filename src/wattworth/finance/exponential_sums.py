"""Sums f(u) = Σ aₖ·e^(−u·tₖ) for u ≥ 0, one to a column, and the solver for a bracketed root.

An NPV is such a sum of u = ln(1 + rate). Times start at zero with an amount that is not zero, so no term
can overflow and the sum cannot vanish by underflow. Positive and negative terms are added apart: their
total measures the rounding error, and the logarithm of their ratio is almost a straight line in u, on
which Newton's method needs about four steps.

No column affects another, so a column gives the same bits in any batch.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from wattworth.arrays import FloatArray, IntArray, total

EPSILON = float(np.finfo(float).eps)

# Rounding the amounts and adding them leaves an error of a few units in the last place of Σ|terms|.
_NOISE = 4 * EPSILON
# Newton's method squares the error, so after a relative step this small none is left.
_LAST_STEP = 4e-9
_FREE_STEPS = 8
_MOST_STEPS = 200
# Below this many columns, Python's floats are quicker than NumPy's calls. Both round alike.
_NARROW = 24


@dataclass(frozen=True)
class Sums:
    """`amounts` and `times` are (terms, columns). Without `times`, the terms fall at 0, 1, 2, …"""

    amounts: FloatArray
    times: FloatArray | None = None

    def take(self, columns: IntArray) -> "Sums":
        times = None if self.times is None else self.times.take(columns, axis=1)
        return Sums(self.amounts.take(columns, axis=1), times)

    def time_grid(self) -> FloatArray:
        """Return the times in a shape that broadcasts against the amounts."""
        return np.arange(float(len(self.amounts)))[:, None] if self.times is None else self.times

    def sides(self) -> tuple["Sums", "Sums"]:
        """Return the positive terms and the sizes of the negative ones."""
        positive = np.maximum(self.amounts, 0.0)
        return self._trimmed(positive), self._trimmed(positive - self.amounts)

    def _trimmed(self, amounts: FloatArray) -> "Sums":
        if self.times is not None or amounts.shape[1] < _NARROW:
            return Sums(amounts, self.times)
        terms = len(amounts)
        while terms > 1 and not amounts[terms - 1].any():
            terms -= 1
        return Sums(amounts[:terms])

    def at(self, u: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Return f(u) and −f′(u), for one u a column."""
        if self.times is not None:
            terms = self.amounts * np.exp(-u * self.times)
            return total(terms), total(terms * self.times)
        x = np.exp(-u)
        if len(x) >= _NARROW:
            return _horner(self.amounts[::-1], x)
        value, moment = np.array(list(map(_horner, self.amounts[::-1].T.tolist(), x.tolist()))).T
        return value, moment

    def signs(self, u: FloatArray) -> FloatArray:
        """Return the sign of f(u), which is 0 where rounding could account for all of it."""
        positive, negative = (side.at(u)[0] for side in self.sides())
        return sign_beyond_noise(positive - negative, positive + negative)


def sign_beyond_noise(value: FloatArray, size: FloatArray) -> FloatArray:
    """Return the sign of a sum whose terms' sizes add up to `size`, or 0 within its rounding error."""
    return np.asarray(np.sign(value) * (np.abs(value) > _NOISE * size))


def _horner(highest_first: Any, x: Any) -> tuple[Any, Any]:
    """Return p(x) and x·p′(x), for floats or for rows of arrays."""
    value, slope = 0.0 * x, 0.0 * x
    for amount in highest_first:
        slope *= x
        slope += value
        value *= x
        value += amount
    return value, slope * x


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
    for steps in range(_MOST_STEPS):
        (gain, gain_moment), (loss, loss_moment) = positive.at(u), negative.at(u)
        gap = np.log(gain / loss)
        step = gap / (gain_moment / gain - loss_moment / loss)
        newton, move = u + step, np.abs(step)
        settled = move <= _LAST_STEP * u
        short = gap * sign_at_low > 0
        low, high = np.where(short, u, low), np.where(short, high, u)
        trusted = (newton > low) & (newton < high)
        if steps >= _FREE_STEPS:
            trusted &= move < 0.5 * last_move
            closed = ~settled & (high - low <= EPSILON * (high + 0.01))
            newton, settled = np.where(closed, u, newton), settled | closed
        following = np.where(trusted, newton, 0.5 * (low + high))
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
            u, low, high, last_move, sign_at_low = (x[rest] for x in (u, low, high, last_move, sign_at_low))
    return roots
