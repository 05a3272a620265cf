"""The continuous-time method, in closed form. Rates are continuous: values grow by e^(a·t).

Sources: Bartnik, Buryn and Hnydiuk-Stefan, eq. 15 to 34; for the block of operation, the nomogram paper.
docs/methods/continuous.md gives the equations.
"""

from collections.abc import Iterable
from functools import cached_property

import numpy as np

from wattworth.arrays import HOURS_PER_YEAR, FloatArray, Number, ratio, running, total
from wattworth.finance.clock import Line, YearlyClock, as_array
from wattworth.finance.continuous import flows
from wattworth.finance.continuous.capital_charge import Charge, profit_after_tax
from wattworth.finance.continuous.clock import ContinuousClock
from wattworth.finance.continuous.flows import Flow
from wattworth.finance.discounting import one_rate
from wattworth.finance.returns.rates import Returns, judged
from wattworth.finance.returns.root_scan import refine, scan_roots
from wattworth.notes import Caution, caution_if, refuse_if
from wattworth.project.power.methods import Continuous
from wattworth.project.power.project import PowerProject
from wattworth.project.schema.keys import substitute
from wattworth.valuation.base import Draws
from wattworth.valuation.continuous.table import yearly_table
from wattworth.valuation.operating.lines import Earnings
from wattworth.valuation.operating.phases import operations_of
from wattworth.valuation.power import PowerValuation

_RATES = np.array([-0.9, -0.6, -0.4, -0.3, -0.2, *np.arange(-15, 21, 2.5) / 100, 0.25, 0.3, 0.4, 0.6, 1, 2, 5, 30, 1e3])
_ROUNDING = 1e-12
_NEVER = 1e-200  # stands in for a share of zero, whose output is zero all the same

# From when to when the plant runs, and at what share of full power.
RunningWindow = tuple[Number, Number, Number]


class ContinuousTime(PowerValuation):
    """With a `window`, the plant runs only then, whatever its yearly output."""

    chunk = 65_536

    def __init__(
        self, project: PowerProject, draws: Draws | None = None, *, window: RunningWindow | None = None
    ) -> None:
        super().__init__(project, draws)
        self.conventions = project.continuous or Continuous.model_construct()
        self.rate = one_rate(project.finance.discount_rate)
        self._discounter = flows.Discounter(self.rate, self.life)
        self.running: Line = 1.0
        duty = None
        if window or self.conventions.position is not None:
            start, end, load = window or self._block()
            self.running = flows.window(start, end)
            duty = self.running * (load / np.maximum(self._share_run, _NEVER))
        self.operations = operations_of(project, self.supply, self.capex, ContinuousClock(self.life), duty=duty)

    @classmethod
    def metric_names(cls, project: PowerProject) -> tuple[str, ...]:
        in_block = project.continuous is not None and project.continuous.position is not None
        return (*super().metric_names(project), *(("npv_spread", "break_even_price_spread") if in_block else ()))

    def lines(self) -> dict[str, Number]:
        return yearly_table(self)

    def cautions(self, metrics: Iterable[str] = (), *, single: bool = False) -> list[Caution]:
        caveat = (
            "Operation is gathered in one block, in which alone losses lower the tax. A real plant runs in every "
            "year: see npv_spread and break_even_price_spread."
        )
        in_block = single and self.conventions.position is not None
        return [*super().cautions(metrics, single=single), *caution_if(in_block, "operation_in_one_block", caveat)]

    @cached_property
    def _share_run(self) -> Number:
        """The share of the time for which the plant would run at full power."""
        assert self.supply.capacity_mw is not None
        share = as_array(self.supply.gross_mwh(YearlyClock(1)))[0] / (self.supply.capacity_mw * HOURS_PER_YEAR)
        refuse_if(
            share > 1 + _ROUNDING, 'The output exceeds full power, so no block holds it. Use operation = "spread".'
        )
        return np.asarray(share)

    def _block(self) -> RunningWindow:
        assert self.conventions.position is not None
        length = self.life * self._share_run
        start = self.conventions.position * (self.life - length)
        return start, start + length, 1.0

    def value_of(self, line: Line, rate: Number, end: Number | None = None) -> FloatArray:
        """Return a flow's present value up to `end`, or over the life."""
        return np.atleast_1d((Flow() + line).present_value(rate, end=self.life if end is None else end))

    def _worth(self, line: Line) -> FloatArray:
        return np.atleast_1d(self._discounter(line))

    def _real_worth(self, line: Line) -> FloatArray:
        return self.value_of(line, self.rate - one_rate(self.project.finance.inflation))

    def charges(self, rate: Number) -> list[Charge]:
        """Return the charges on the outlays, the first of them capitalised at `rate`."""
        outlays = self.capex.charged(self.project.modernisation, rate)
        return [Charge(amount, start, self.life, self.conventions.interest_lag_years) for start, amount in outlays]

    def owed(self, rate: Number) -> Number:
        """Return the present value of the charges, if `rate` is both their interest and the discount rate."""
        return sum(charge.worth(rate) for charge in self.charges(rate))

    @cached_property
    def charge(self) -> Flow:
        return sum((each.flow(self.rate) for each in self.charges(self.rate)), Flow())

    def profit(self, earnings: Earnings, tax_rate: Number) -> Flow:
        """Return the profit after tax, before it is shared. Tax applies only while the plant runs."""
        profit: Flow = profit_after_tax(earnings.ebitda, earnings.taxable_ebitda, self.charge, self.running * tax_rate)
        return profit

    def _cash(self, tax_rate: Number) -> Flow:
        return self.charge + self.profit(self.operations.earnings, tax_rate) * (1 - self.project.market_share)

    @cached_property
    def cash(self) -> Flow:
        """What the investor receives: the capital charge, and their share of the profit."""
        return self._cash(one_rate(self.project.tax.rate))

    @cached_property
    def _charge_worths(self) -> tuple[Number, Number]:
        """The capital charge's present value over the life, and while the plant runs."""
        return self.owed(self.rate), self._worth(self.charge * self.running)

    def npv_with(self, earnings: Earnings) -> FloatArray:
        whole, while_running = self._charge_worths
        # The charge that falls while the plant stands lowers the profit, but not the tax.
        profit = self._worth(earnings.ebitda) - (whole - while_running)
        taxable = self._worth(earnings.taxable_ebitda * self.running)
        after_tax = profit_after_tax(profit, taxable, while_running, self.project.tax.rate)
        return np.asarray(after_tax * (1 - self.project.market_share))

    @cached_property
    def npv(self) -> FloatArray:
        return self.npv_with(self.operations.earnings)

    @property
    def _is_straight(self) -> bool:
        slides = self.project.support is not None and self.project.support.scheme == "sliding_premium"
        prices = self.operations.prices
        return not (slides or prices.curtails or prices.curtailment_follows_price)

    @cached_property
    def market_value(self) -> FloatArray:
        return self.npv * self.project.market_share / (1 - self.project.market_share)

    @cached_property
    def _grant_worth(self) -> Number:
        return Charge(self.capex.grant, 0.0, self.life, self.conventions.interest_lag_years).worth(self.rate)

    @cached_property
    def _investment_worth(self) -> Number:
        return self._charge_worths[0] + self._grant_worth

    @cached_property
    def annual_energy_mwh(self) -> FloatArray:
        return self.value_of(self.operations.energy, 0.0) / self.life

    def _rates_of_return(self, cash: Flow) -> Returns:
        def surplus(rate: Number) -> Number:
            return self.value_of(cash, rate) - self.owed(rate)

        roots, directions = scan_roots(surplus, _RATES)
        # Far below zero the lag of interest makes the outlays worth less than nothing, and the equation is void.
        void = np.array([~np.greater(self.owed(root), 0) for root in roots])
        return judged(np.where(void, np.nan, roots), np.where(void, 0.0, directions), np.where(surplus(0.0) > 0, 1, -1))

    @cached_property
    def _returns(self) -> Returns:
        return self._rates_of_return(self.cash)

    @cached_property
    def _returns_before_tax(self) -> Returns:
        return self._rates_of_return(self._cash(0.0))

    @cached_property
    def mirr(self) -> FloatArray:
        """ln(inflows carried to the end / outlays and losing years carried to year 0) / life."""
        finance = self.project.finance
        borrowing, reinvesting = (
            one_rate(finance.or_discount_rate(each)) for each in (finance.finance_rate, finance.reinvest_rate)
        )
        inflows = total(np.maximum(self.cash.by_year(self.life, reinvesting), 0.0))
        outflows = self.owed(borrowing) - total(np.minimum(self.cash.by_year(self.life, borrowing), 0.0))
        return np.asarray(np.log(ratio(np.where(inflows > 0, inflows, np.nan), outflows)) / self.life + reinvesting)

    def _payback(self, rate: Number) -> FloatArray:
        """Return when the cash so far last comes to cover all the outlays (eq. 17 and 26)."""
        owed = self.owed(rate)
        earned = running(np.add, self.cash.by_year(self.life, rate))
        balance = np.pad(earned, ((1, 0), (0, 0))) - owed
        owing = balance < -_ROUNDING * np.abs(balance).max(axis=0)
        year = np.minimum(self.life - np.argmax(owing[::-1], axis=0), self.life - 1)
        before, after = (balance[year + step, np.arange(len(year))] for step in (0, 1))
        crosses = owing.any(axis=0) & (after > 0)
        end = year + 1.0
        time = refine(lambda t: self.value_of(self.cash, rate, t) - owed, end - crosses, end, before, after)
        return np.where(owing[-1], np.nan, np.where(owing.any(axis=0), time, 0.0))

    @cached_property
    def payback_years(self) -> FloatArray:
        return self._payback(0.0)

    @cached_property
    def discounted_payback_years(self) -> FloatArray:
        return self._payback(self.rate)

    @cached_property
    def _spread(self) -> "ContinuousTime":
        return ContinuousTime(substitute(self.project, {"continuous.operation": "spread"}), self.draws)

    @property
    def npv_spread(self) -> FloatArray:
        return self._spread.npv

    @property
    def break_even_price_spread(self) -> FloatArray:
        return self._spread.break_even_price
