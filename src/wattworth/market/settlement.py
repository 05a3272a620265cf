"""Settling output against prices interval by interval, reduced once to figures by year of data.

Sales and all schemes but the sliding premium are linear in the price level and the strike, so a few sums
hold them. A sliding premium needs the energy whose reference price lies below the strike: a running sum
over the reference prices in order gives that exactly, for any strike.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from wattworth.arrays import FloatArray, IntArray, Number
from wattworth.market.matching import Match, match
from wattworth.market.rules import negative_run_hours, reference_prices
from wattworth.production.output import Output, Shape
from wattworth.production.scenarios import Blend, blend, pick
from wattworth.production.years import Span
from wattworth.readers.series import Series


@dataclass(frozen=True)
class _Case:
    """One shape of output under one set of rules."""

    matched: Match
    shape: Shape
    reference: str
    curtail_below: float
    negative_hours: float

    def energies_mwh(self) -> tuple[FloatArray, FloatArray, FloatArray]:
        """Return each piece's energy: what could be produced, what is sold, and what is supported."""
        prices, at = self.matched.price_series, self.matched.prices
        possible = self.shape.power_mw()[self.matched.outputs] * self.matched.hours
        sold = np.where(prices.values[at] < self.curtail_below, 0.0, possible)
        return possible, sold, np.where(negative_run_hours(prices)[at] >= self.negative_hours, 0.0, sold)


@lru_cache(maxsize=1024)
def _yearly_sums(case: _Case) -> FloatArray:
    matched, prices = case.matched, case.matched.price_series
    possible, sold, supported = case.energies_mwh()
    sales = sold * prices.values[matched.prices]
    at_reference = supported * reference_prices(prices, case.reference)[matched.prices]
    return np.stack([matched.by_year(amounts) for amounts in (possible, sold, sales, supported, at_reference)])


@dataclass(frozen=True)
class _Ladder:
    """Each year's distinct reference prices in order. A rung's key is its year's row × len(levels) + its rank."""

    levels: FloatArray
    keys: IntArray
    rung_of_piece: IntArray

    def rungs_below(self, rows: IntArray, price: Number) -> IntArray:
        """Count the rungs of earlier years, and those of the year `rows` that are below `price`."""
        return np.asarray(np.searchsorted(self.keys, rows * len(self.levels) + np.searchsorted(self.levels, price)))


@lru_cache(maxsize=8)
def _ladder(matched: Match, reference: str) -> _Ladder:
    levels, ranks = np.unique(reference_prices(matched.price_series, reference)[matched.prices], return_inverse=True)
    return _Ladder(levels, *np.unique(matched.rows * len(levels) + ranks, return_inverse=True))


@lru_cache(maxsize=128)
def _running_sums(case: _Case) -> FloatArray:
    """Return the supported energy below each rung, and its value at the reference price."""
    ladder = _ladder(case.matched, case.reference)
    energy = np.bincount(ladder.rung_of_piece, case.energies_mwh()[2])
    amounts = np.stack([energy, energy * ladder.levels[ladder.keys % len(ladder.levels)]])
    return np.pad(np.cumsum(amounts, axis=1), ((0, 0), (1, 0)))


@dataclass(frozen=True)
class Settlement:
    """Figures by year of data, each (years, scenarios or 1), at the file's prices and for a plant of size one.

    `possible_mwh` is the output before curtailment. `at_reference` is the supported energy's value at the
    scheme's reference price.
    """

    matched: Match
    cases: Blend[_Case]
    possible_mwh: FloatArray
    sold_mwh: FloatArray
    sales: FloatArray
    supported_mwh: FloatArray
    at_reference: FloatArray

    def below_strike(self, rows: IntArray, strike: FloatArray, level: FloatArray) -> FloatArray:
        """Return `supported_mwh` and `at_reference`, stacked, where level × reference price < strike.

        `rows` picks the year of data for each strike and level; all broadcast to (years of life, scenarios).
        """
        ladder = _ladder(self.matched, self.cases.cases[0].reference)
        limit = np.where(level == 0, np.inf, strike / np.where(level == 0, 1.0, level))
        first, cut, last = (ladder.rungs_below(rows, price) for price in (-np.inf, limit, np.inf))
        # A break-even search may try a negative level, which turns the order of prices round.
        low, high, _ = np.broadcast_arrays(
            np.where(level < 0, cut, first), np.where(level < 0, last, cut), self.cases.weight
        )
        amounts = np.zeros((2, *low.shape))
        for case, scenarios, weight in self.cases.members():
            sums = _running_sums(case)
            amounts[..., scenarios] += weight * (sums[:, high[:, scenarios]] - sums[:, low[:, scenarios]])
        return amounts


def settle(
    output: Output,
    prices: Series,
    *,
    span: Span = None,
    reference: str = "interval",
    curtail_below: Number | None = None,
    negative_hours: Number | None = None,
) -> Settlement:
    """Settle `output` against `prices`. Curtailment and the negative-price rule look at prices as recorded."""
    matched = match(output.series, output.span, output.least_coverage, prices, span)
    rules = (-np.inf if curtail_below is None else curtail_below, np.inf if negative_hours is None else negative_hours)

    def case(scenario: int, stepped: float) -> _Case:
        return _Case(matched, output.shape(scenario, stepped), reference, *(pick(rule, scenario) for rule in rules))

    cases = blend(case, output.stepped, *output.settings, *rules)
    return Settlement(matched, cases, *cases.mix(_yearly_sums))
