"""Every root u > 0 of the sums f(u) = Σ aₖ·e^(−u·tₖ), found without a starting guess.

Laguerre's rule: f has no more roots above zero than the running sum of its amounts has changes of sign.
That settles most cash flows at once. For the others, Rolle's theorem: between two roots of f lies a
turning point of e^(u·τ)·f, which is a root of the sum with amounts aₖ·(τ − tₖ). With τ at a change of sign
that sum has one change fewer, so the recursion ends, and its roots cut the axis into pieces that hold at
most one root of f each. A turning point at which f is zero is a multiple root, and is as accurate as a
simple one.
"""

from typing import NamedTuple

import numpy as np

from wattworth.arrays import FloatArray, IntArray, running, total
from wattworth.finance.returns.exponential_sums import Sums, root_between, sign_beyond_noise

# Each level of the recursion spreads the amounts further apart; past this depth they could overflow.
_DEEPEST = 40
_PIECE_RATIO = 1.5
_PIECE_DEGREE = 28


class Roots(NamedTuple):
    """Both are (slots, columns). An empty slot has `u` NaN and `direction` 0."""

    u: FloatArray
    direction: FloatArray
    """+1 where f rises through zero, −1 where it falls, 0 where it only touches."""


def sign_at_zero(sums: Sums, largest: FloatArray | None = None) -> FloatArray:
    """Return the sign of each column's sum. The size of its `largest` amount usually spares a second pass."""
    if largest is not None and (signs := sign_beyond_noise(sums.at_zero, 2 * len(sums.amounts) * largest)).all():
        return signs
    return sign_beyond_noise(sums.at_zero, total(np.abs(sums.amounts)))


def packed(values: FloatArray) -> FloatArray:
    """Sort each column, NaN last, and drop the rows that hold nothing else."""
    if len(values) == 2:  # the usual case, and far quicker than sorting each column
        values = np.array([np.fmin(*values), np.maximum(*values)])
    elif len(values) > 2:
        values = np.sort(values, axis=0)
    return values[: np.count_nonzero(~np.isnan(values).all(axis=1))]


def changes_sign_twice(amounts: FloatArray) -> bool:
    """Tell whether any column does. If none does, neither does its running sum, from either end."""
    return bool(_sign_changes(amounts).max() > 1)


def positive_roots(sums: Sums, at_zero: FloatArray, *, winding: bool) -> Roots:
    """Return the roots above zero, given the sign of each sum at zero, and whether any `changes_sign_twice`."""
    far = np.sign(sums.amounts[0])
    tangled = at_zero == 0
    if winding:
        tangled |= _sign_changes(running(np.add, sums.amounts)) > 1
    single = ((at_zero != far) & ~tangled).nonzero()[0]
    several = tangled.nonzero()[0]

    found = _roots_by_pieces(sums.take(several), at_zero[several]) if len(several) else None
    shape = (1 if found is None else len(found.u), len(far))
    roots = Roots(np.full(shape, np.nan), np.zeros(shape))
    if found is not None:
        roots.u[:, several], roots.direction[:, several] = found
    if len(single):
        place = slice(None) if len(single) == len(far) else single
        chosen, rising = sums if len(single) == len(far) else sums.take(single), far[place]
        bound = _root_bound(chosen)
        start = bound if sums.times is not None else np.fmin(_annuity_guess(chosen), bound)
        roots.u[0, place] = root_between(chosen, np.zeros(len(single)), bound, start=start, sign_at_low=-rising)
        roots.direction[0, place] = rising
    return roots


def _sign_changes(values: FloatArray) -> IntArray:
    """Count down each column. A zero counts as negative, which can only add changes."""
    above = values > 0
    changes = (above[1:] != above[:-1]).view(np.uint8)
    return np.asarray(np.add.reduce(changes, axis=0, dtype=np.min_scalar_type(len(values))))


def _root_bound(sums: Sums) -> FloatArray:
    """Return Cauchy's bound: the rate at which the largest opposing amount, paid for ever, repays the first.

    No root lies above it.
    """
    first = sums.amounts[0]
    opposing = np.where(first < 0, sums.most, sums.least) if (first > 0).any() else sums.most
    bound: FloatArray = np.log1p(-opposing / first)
    if sums.times is None:
        return bound
    gaps = np.diff(sums.times, axis=0)
    return np.asarray(bound / gaps.min(axis=0, where=gaps > 0, initial=np.inf))


def _annuity_guess(sums: Sums) -> FloatArray:
    """Return about the rate at which the first amount is repaid, were the others all equal to their mean."""
    count, multiple = len(sums.amounts) - 1, 1 - sums.at_zero / sums.amounts[0]
    rate = (multiple - 1 / multiple) / count
    return np.asarray(rate / np.sqrt(1 + rate))  # near ln(1 + rate), and quicker


def _roots_by_pieces(sums: Sums, at_zero: FloatArray) -> Roots:
    """Cut the axis where the sums turn, and find the root of each piece that has one."""
    bound = _root_bound(sums)
    cuts = _cuts(sums, bound)
    points = np.vstack([np.zeros_like(bound), np.fmin(cuts, bound), bound])
    signs = np.tile(np.sign(sums.amounts[0]), (len(points), 1))
    signs[0] = at_zero
    row, column = (cuts < bound).nonzero()
    if len(row):
        signs[row + 1, column] = sums.take(column).signs(cuts[row, column])

    # Pair each point that has a sign with the next that has one. Those between are one multiple root.
    column, row = signs.T.nonzero()
    paired = (column[1:] == column[:-1]).nonzero()[0]
    column, left, right = column[paired], row[paired], row[paired + 1]
    direction = (signs[right, column] - signs[left, column]) / 2
    multiple = right > left + 1
    u = np.where(multiple, points[(left + right) // 2, column], np.nan)
    simple = (~multiple & (direction != 0)).nonzero()[0]
    if len(simple):
        owner = column[simple]
        low, high = points[left[simple], owner], points[right[simple], owner]
        start = np.where(high == bound[owner], high, 0.5 * (low + high))
        u[simple] = root_between(sums.take(owner), low, high, start=start, sign_at_low=-direction[simple])

    roots = Roots(np.full(points[1:].shape, np.nan), np.zeros(points[1:].shape))
    roots.u[left, column], roots.direction[left, column] = u, direction
    return roots


def _cuts(sums: Sums, bound: FloatArray) -> FloatArray:
    """Return ascending points, padded with NaN, between which each sum has at most one root."""
    restless = _sign_changes(sums.amounts) > _DEEPEST
    if not restless.any():
        return _turning_points(sums)
    calm = (~restless).nonzero()[0]
    turning = _turning_points(sums.take(calm)) if len(calm) else np.empty((0, 0))
    fitted = {column: _fitted_cuts(sums.take(np.array([column])), bound[column]) for column in restless.nonzero()[0]}
    cuts = np.full((max(len(turning), *map(len, fitted.values())), len(bound)), np.nan)
    cuts[: len(turning), calm] = turning
    for column, points in fitted.items():
        cuts[: len(points), column] = points
    return cuts


def _turning_points(sums: Sums) -> FloatArray:
    """Return the roots of the derivative of e^(u·τ)·f, where τ is the time of the first change of sign."""
    times = sums.time_grid()
    opposed = sums.amounts * np.sign(sums.amounts[0]) < 0
    pivot = np.where(opposed, times, np.inf).min(axis=0)
    derived = Sums(sums.amounts * (pivot - times), sums.times)
    return packed(positive_roots(derived, sign_at_zero(derived), winding=changes_sign_twice(derived.amounts)).u)


def _fitted_cuts(one: Sums, bound: float) -> FloatArray:
    """Return the turning points of one sum with very many changes of sign, from Chebyshev fits.

    On pieces that widen in proportion to u, a polynomial of fixed degree matches every e^(−u·t) to rounding
    error, however many terms there are. The pieces' ends are cuts as well, since a spare cut does no harm.
    """
    paid = one.amounts[:, 0] != 0
    amounts, times = one.amounts[paid, 0], one.time_grid()[paid, 0]
    cuts: list[float] = []
    low, high = 0.0, 1 / times[-1]
    while low < min(bound, 1e6):
        fit = np.polynomial.Chebyshev.interpolate(
            lambda u: np.exp(-np.outer(u, times)) @ amounts, _PIECE_DEGREE, domain=[low, high]
        )
        turns = fit.deriv().roots()
        cuts += [
            *turns.real[(np.abs(turns.imag) < 0.01 * high) & (turns.real > low) & (turns.real < high)],
            high,
        ]
        low, high = high, high * _PIECE_RATIO
    return np.unique(cuts)
