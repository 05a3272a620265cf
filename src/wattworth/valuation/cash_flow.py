"""The metrics of the cash-flow method. The project's own are after tax and without debt."""

from collections.abc import Callable, Mapping
from functools import cached_property

import numpy as np

from wattworth.arrays import FloatArray, Number, ratio, total
from wattworth.finance.clock import Line, YearlyClock
from wattworth.finance.discounting import present_value, real_rate
from wattworth.finance.payback import payback
from wattworth.finance.returns import Returns, modified_rate, rates_of_return
from wattworth.finance.secant import find_zero
from wattworth.project.power import PowerProject
from wattworth.valuation.base import Draws
from wattworth.valuation.cash_lines import CashLines
from wattworth.valuation.operations import Operations, Trade
from wattworth.valuation.power import PowerValuation, column_names


class CashFlow(PowerValuation):
    def __init__(self, project: PowerProject, draws: Draws | None = None) -> None:
        super().__init__(project, draws)
        self.operations = Operations(project, self.supply, self.outlay, YearlyClock(self.life))
        self.cash = CashLines(self.operations)

    def lines(self) -> dict[str, Number]:
        return self.cash.table()

    def _worth(self, line: Line) -> FloatArray:
        """Return the present value of an operating line."""
        return total(line * self.cash.discount[self.cash.start :])

    @cached_property
    def _capital_worth(self) -> FloatArray:
        return total(self.cash.capital_flow * self.cash.discount)

    @cached_property
    def npv(self) -> FloatArray:
        return self._npv(self.cash.trade, self.cash.tax)

    def _npv(self, trade: Trade, tax: FloatArray | None = None) -> FloatArray:
        tax = self.cash.tax_on(trade.taxable_profit) if tax is None else tax
        return self._capital_worth + self._worth(trade.profit - tax)

    @cached_property
    def _returns(self) -> Returns:
        return rates_of_return(self.cash.cash_flow)

    def irr_roots(self) -> tuple[float, ...]:
        return tuple(self._returns.roots_of(0))

    @cached_property
    def irr(self) -> FloatArray:
        return self.chosen_rate("irr", self._returns)

    @cached_property
    def irr_before_tax(self) -> FloatArray:
        taxed = np.any(self.project.tax.rate)
        returns = rates_of_return(self.cash.flow_before_tax) if taxed else self._returns
        return self.chosen_rate("irr_before_tax", returns)

    @cached_property
    def mirr(self) -> FloatArray:
        finance = self.project.finance
        rates = finance.or_discount_rate(finance.finance_rate), finance.or_discount_rate(finance.reinvest_rate)
        mirr = modified_rate(self.cash.cash_flow, *rates)
        self.absent(np.isnan(mirr), "There is no MIRR: it needs both an outflow and an inflow.", "mirr")
        return mirr

    @cached_property
    def profitability_index(self) -> FloatArray:
        own = self.outlay.capitalised(self.rate) - self.outlay.grant
        reason = "There is no profitability index: nothing is invested beyond the grant."
        self.absent(own <= 0, reason, "profitability_index")
        return 1 + ratio(self.npv, own)

    @cached_property
    def equivalent_annual_worth(self) -> FloatArray:
        return self.npv / self._worth(1.0)

    @cached_property
    def payback_years(self) -> FloatArray:
        years = payback(self.cash.cash_flow, self.cash.years)
        reason = "The project does not pay back: its cash flows add up to a loss."
        self.absent(np.isnan(years), reason, "payback_years")
        return years

    @cached_property
    def discounted_payback_years(self) -> FloatArray:
        years = payback(self.cash.cash_flow * self.cash.discount, self.cash.years)
        reason = "There is no discounted payback, since the NPV is negative."
        self.absent(np.isnan(years), reason, "discounted_payback_years")
        return years

    @cached_property
    def _energy_worth(self) -> FloatArray:
        return self._worth(self.operations.energy)

    @cached_property
    def _investment_worth(self) -> FloatArray:
        return total(self.cash.investment * self.cash.discount)

    @cached_property
    def _closing_worth(self) -> FloatArray:
        return np.asarray(self.cash.closing_cost * self.cash.discount[-1])

    @cached_property
    def _running_worth(self) -> FloatArray:
        return self._worth(self.cash.trade.costs) + self._closing_worth

    @cached_property
    def _cost_worth(self) -> FloatArray:
        return self._investment_worth + self._running_worth

    @cached_property
    def lcoe(self) -> FloatArray:
        return self.per_mwh(self._cost_worth, self._energy_worth)

    @cached_property
    def lcoe_real(self) -> FloatArray:
        rate = real_rate(self.rate, self.project.finance.inflation)
        return self.per_mwh(self._cost_worth, present_value(self.operations.energy, rate, first_year=1))

    @cached_property
    def lcoe_after_support(self) -> FloatArray:
        aid = self.outlay.grant + self._worth(self.cash.trade.support)
        return self.per_mwh(self._cost_worth - aid, self._energy_worth)

    @cached_property
    def lcoe_after_amortisation(self) -> FloatArray:
        return self.per_mwh(self._running_worth, self._energy_worth)

    def cost_parts(self) -> Mapping[str, Number]:
        lines = self.operations.cost_lines(self.cash.trade)
        names = column_names(list(lines))
        parts = {"investment": self._investment_worth} | {names[key]: self._worth(lines[key]) for key in lines}
        if np.any(self.cash.closing_cost):
            parts["decommissioning"] = self._closing_worth
        return {name: ratio(worth, self._energy_worth) for name, worth in parts.items()}

    def _level_that_breaks_even(
        self, trade_at: Callable[[Number], Trade], *, start: Number, npv: FloatArray, earned: Line
    ) -> FloatArray:
        """Return the level at which NPV is zero. `earned` is the revenue that one unit of the level brings."""
        return find_zero(
            lambda level: self._npv(trade_at(level)),
            start=start,
            value=npv,
            slope=np.abs(self._worth(earned)) * (1 - self.project.tax.rate),
            size=self._investment_worth + np.abs(self._running_worth) + np.abs(self.npv),
        )

    @cached_property
    def break_even_price(self) -> FloatArray:
        operations, prices = self.operations, self.operations.prices
        level = self._level_that_breaks_even(
            operations.trade_at, start=prices.level, npv=self.npv, earned=operations.sales_per_level
        )
        self.note(
            (level - prices.level) * np.sign(self.npv) > 1e-6 * np.abs(prices.level),
            "Under this support scheme the NPV falls as the market price rises: "
            "the project pays below its break-even price, not above it.",
        )
        return self.price_at(level, prices, self.npv, self._energy_worth)

    @cached_property
    def max_subsidy(self) -> FloatArray:
        trade_at = self.operations.trade_on_subsidy
        earned = self.operations.subsidy_per_level
        premium = self._level_that_breaks_even(trade_at, start=0.0, npv=self._npv(trade_at(0.0)), earned=earned)
        reason = "There is no maximum subsidy: no premium on the supported energy brings the NPV to zero."
        self.absent(np.isnan(premium), reason, "max_subsidy")
        return premium

    @cached_property
    def annual_energy_mwh(self) -> FloatArray:
        return total(self.operations.energy) / self.life

    @cached_property
    def equity_npv(self) -> FloatArray:
        rate = self.project.finance.or_discount_rate(self.project.finance.equity_rate)
        return present_value(self.cash.equity_cash_flow, rate, first_year=self.outlay.first_year)

    @cached_property
    def equity_irr(self) -> FloatArray:
        return self.chosen_rate("equity_irr", rates_of_return(self.cash.equity_cash_flow))

    @cached_property
    def min_dscr(self) -> FloatArray:
        lowest = np.asarray(np.fmin.reduce(self.cash.dscr, axis=0))
        self.absent(np.isnan(lowest), "There is no DSCR, since nothing is borrowed.", "min_dscr")
        self.note(
            lowest < 1 - 1e-9, "In some year the operating profit does not cover the debt service (DSCR below 1)."
        )
        if self.project.debt is not None and self.project.debt.repayment == "sculpted":
            self.note(
                (self.cash.borrowing.loan.principal < 0).any(axis=0),
                "In some year the sculpted loan's service is less than its interest; the rest is added to the loan.",
            )
        return lowest
