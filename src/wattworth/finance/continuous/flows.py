"""Flows in continuous time, in units a year, and their present values in closed form.

A flow is a sum of terms (level + slope·t)·e^(growth·t), each on an interval of t ≥ 0. Sums and products
of flows are flows, so the formulas that build yearly lines build these as well.

Any part of a term may be an array with one value a scenario. A staircase is one term whose parts have a
year axis too, with shape (years, scenarios): row k then holds within k ≤ t < k + 1 only.
"""

import math
from collections.abc import Hashable, Iterable
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from wattworth.arrays import FloatArray, Number, by_runs, total
from wattworth.finance.continuous.exponential import exponential_integrals


def _is(value: Number, constant: float) -> bool:
    """Tell whether `value` is that very constant. Arrays never are, so no scenario steers another's path."""
    return not isinstance(value, np.ndarray) and value == constant


def _plus(left: Number, right: Number) -> Number:
    return right if _is(left, 0) else left if _is(right, 0) else left + right


def _times(left: Number, right: Number) -> Number:
    if _is(left, 0) or _is(right, 0):
        return 0.0
    return right if _is(left, 1) else left if _is(right, 1) else left * right


def _later(left: Number, right: Number) -> Number:
    return right if _is(left, 0) else left if _is(right, 0) or left is right else np.maximum(left, right)


def _earlier(left: Number, right: Number) -> Number:
    if _is(left, math.inf):
        return right
    return left if _is(right, math.inf) or left is right else np.minimum(left, right)


class Term(NamedTuple):
    """(level + slope·t)·e^(growth·t) for start ≤ t < end, and 0 elsewhere."""

    level: Number
    slope: Number = 0.0
    growth: Number = 0.0
    start: Number = 0.0
    end: Number = math.inf

    def shape_key(self) -> Hashable:
        """Return what like terms share. Arrays count as equal only if they are the same object."""
        return tuple((id(part),) if isinstance(part, np.ndarray) else part for part in self[2:])

    def times(self, other: "Term") -> "Term":
        if not (_is(self.slope, 0) or _is(other.slope, 0)):
            raise ValueError("The product of two sloping terms has a t² in it, which a flow cannot hold.")
        return Term(
            _times(self.level, other.level),
            _plus(_times(self.level, other.slope), _times(self.slope, other.level)),
            _plus(self.growth, other.growth),
            _later(self.start, other.start),
            _earlier(self.end, other.end),
        )

    def present_value(self, rate: Number, start: Number, end: Number) -> Number:
        """Return the discounted integral between two times, with the term's year axis if it has one."""
        return self.weighted(*self.integrals(rate, start, end))

    def integrals(self, rate: Number, start: Number, end: Number) -> tuple[Number, Number]:
        """Return the present values of a level of 1 and, if the term has a slope, of a slope of 1."""
        bounds = _later(self.start, start), _earlier(self.end, end)
        work = partial(exponential_integrals, with_moment=not _is(self.slope, 0))
        plain, moment = by_runs(work, self.growth - rate, *bounds)
        return plain, moment

    def weighted(self, plain: Number, moment: Number) -> Number:
        return _plus(self.level * plain, _times(self.slope, moment))


def _over_years(values: Number) -> Number:
    return total(np.asarray(values)) if np.ndim(values) == 2 else values


class Flow:
    """A sum of terms. It adds, subtracts and multiplies with other flows and with numbers."""

    __slots__ = ("terms",)
    # Makes `array * flow` call `flow.__rmul__` instead of building an array of flows.
    __array_ufunc__ = None

    def __init__(self, terms: Iterable[Term] = ()) -> None:
        present = [term for term in terms if not (_is(term.level, 0) and _is(term.slope, 0))]
        self.terms = tuple(present)
        if len(present) < 2:
            return
        merged: dict[Hashable, Term] = {}
        for term in present:
            key = term.shape_key()
            if like := merged.get(key):
                term = Term(_plus(like.level, term.level), _plus(like.slope, term.slope), *term[2:])
            merged[key] = term
        self.terms = tuple(merged.values())

    def __add__(self, other: "Flow | Number") -> "Flow":
        return Flow(self.terms + _terms_of(other))

    def __mul__(self, other: "Flow | Number") -> "Flow":
        if not isinstance(other, Flow) and np.ndim(other) < 2:
            scaled = (Term(_times(level, other), _times(slope, other), *shape) for level, slope, *shape in self.terms)
            return self if _is(other, 1) else Flow(scaled)
        return Flow(mine.times(theirs) for mine in self.terms for theirs in _terms_of(other))

    def __neg__(self) -> "Flow":
        return self * -1.0

    def __sub__(self, other: "Flow | Number") -> "Flow":
        return self + -other

    def __rsub__(self, other: Number) -> "Flow":
        return -self + other

    def __truediv__(self, other: Number) -> "Flow":
        return self * (1 / other)

    __radd__ = __add__
    __rmul__ = __mul__

    def at(self, time: Number) -> Number:
        """Return the flow at `time`, which may differ by scenario."""
        result: Number = 0.0
        for level, slope, growth, start, end in self.terms:
            inside = np.greater_equal(time, start) & np.less(time, end)
            result = result + _over_years(inside * (level + slope * time) * np.exp(growth * time))
        return result

    def present_value(self, rate: Number, *, start: Number = 0.0, end: Number) -> Number:
        """Return ∫ flow(t)·e^(−rate·t) dt from `start` to `end`: its value at t = 0."""
        result: Number = 0.0
        for term in self.terms:
            result = _plus(result, _over_years(term.present_value(rate, start, end)))
        return result

    def by_year(self, years: int, rate: Number = 0.0) -> FloatArray:
        """Return each year's present value as a (years, scenarios) line; at rate 0, each year's amount."""
        result = np.zeros((years, 1))
        for term in self.terms:
            result = result + term.present_value(rate, *_year_bounds(years))
        return result

    def positive_part(self) -> "Flow":
        """Return max(0, flow), for at most two exponentials or staircases, over the span that they share.

        Two exponentials cross at most once, or once a year if they are staircases.
        """
        if len(self.terms) > 2 or not all(_is(term.slope, 0) for term in self.terms):
            raise ValueError("The positive part has a closed form only for two terms without slopes.")
        if len(self.terms) < 2:
            return Flow(term._replace(level=np.maximum(term.level, 0.0)) for term in self.terms)
        return self * _where_positive(*self.terms)


class Discounter:
    """Present values at one rate up to one time. Terms that differ only in size share their integrals."""

    def __init__(self, rate: Number, end: Number) -> None:
        self._rate, self._end = rate, end
        # Each entry keeps its term, since the key holds the identities of that term's arrays.
        self._known: dict[Hashable, tuple[Term, tuple[Number, Number]]] = {}

    def __call__(self, flow: Flow | Number) -> Number:
        result: Number = 0.0
        for term in _terms_of(flow):
            key = term.shape_key()
            if key not in self._known or (_is(self._known[key][0].slope, 0) and not _is(term.slope, 0)):
                self._known[key] = term, term.integrals(self._rate, 0.0, self._end)
            result = _plus(result, _over_years(term.weighted(*self._known[key][1])))
        return result


def _terms_of(value: Flow | Number) -> tuple[Term, ...]:
    if isinstance(value, Flow):
        return value.terms
    if np.ndim(value) > 1:
        raise ValueError("A line by year must become a staircase before it meets a flow.")
    return (Term(value),)


@cache
def _year_bounds(years: int) -> tuple[FloatArray, FloatArray]:
    """Return each year's start and end as columns: the same objects each time, so that staircases merge."""
    start = np.arange(float(years))[:, None]
    return start, start + 1


def _where_positive(one: Term, other: Term) -> Flow:
    """Return 1 where the sum of two terms is positive, and 0 elsewhere."""
    start, end = _later(one.start, other.start), _earlier(one.end, other.end)
    first_gains = np.greater(one.level, 0)
    gain, loss = np.maximum(one.level, other.level), -np.minimum(one.level, other.level)
    lead = np.where(first_gains, one.growth - other.growth, other.growth - one.growth)
    crosses = (gain > 0) & (loss > 0) & (lead != 0)
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        crossing = np.clip(np.log(loss / gain) / lead, start, end)
    begins = np.where(crosses & (lead > 0), crossing, start)
    ends = np.where(crosses, np.where(lead > 0, end, crossing), np.where(gain > loss, end, start))
    return window(begins, ends)


def exponential(level: Number, growth: Number = 0.0) -> Flow:
    """Return level·e^(growth·t)."""
    return Flow([Term(level, growth=growth)])


def linear(level: Number, slope: Number) -> Flow:
    """Return level + slope·t."""
    return Flow([Term(level, slope)])


def window(start: Number, end: Number) -> Flow:
    """Return 1 for start ≤ t < end, and 0 elsewhere."""
    return Flow([Term(1.0, start=start, end=end)])


def staircase(levels: FloatArray, growth: Number = 0.0) -> Flow:
    """Return levels[k]·e^(growth·t) in year k + 1, from a (years, scenarios) line, and 0 after the last."""
    return Flow([Term(levels, 0.0, growth, *_year_bounds(len(levels)))])
