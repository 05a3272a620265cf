"""The metrics of the cash-flow method. The project's own are after tax and without debt."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import ClassVar

import numpy as np

from wattworth.arrays import FloatArray, Number, ratio, total
from wattworth.finance.clock import Line, YearlyClock, as_array
from wattworth.finance.discounting import discount_factors, real_rate
from wattworth.finance.payback import payback
from wattworth.finance.returns.rates import Returns, modified_rate, modified_rate_by_factors, rates_of_return
from wattworth.notes import Caution, caution_if
from wattworth.project.power.project import PowerProject
from wattworth.valuation.base import Draws
from wattworth.valuation.cash_flow.lines import CashLines
from wattworth.valuation.lending.cautions import cover_cautions, shortfall_cautions, size_cautions
from wattworth.valuation.lending.debt import HeldLoan
from wattworth.valuation.operating.lines import Earnings, OperatingLines
from wattworth.valuation.operating.phases import operations_of
from wattworth.valuation.power import PowerValuation, rate_cautions

_LINE_CELLS = 210_000
_NO_DSCR = "There is no DSCR, since nothing is borrowed."
_COVERS = ("min_dscr", "min_dscr_after_tax", "average_dscr", "llcr", "plcr")


class CashFlow(PowerValuation):
    cash_lines: ClassVar[type[CashLines]] = CashLines
    chunk = 8192

    def __init__(self, project: PowerProject, draws: Draws | None = None, loan: HeldLoan | None = None) -> None:
        super().__init__(project, draws)
        self.operations = operations_of(project, self.supply, self.capex, YearlyClock(self.life))
        self.cash = self.cash_lines(self.operations, loan)

    @classmethod
    def chunk_for(cls, project: PowerProject) -> int:
        return min(cls.chunk, _LINE_CELLS // (project.plant.life_years * project.finance.periods_per_year))

    @classmethod
    def metric_names(cls, project: PowerProject) -> tuple[str, ...]:
        names = super().metric_names(project)
        if project.debt is None:
            return names
        after = names.index("min_dscr") + 1
        return (
            *names[:after],
            "min_dscr_after_tax",
            "debt_amount",
            "gearing",
            "average_dscr",
            "llcr",
            "plcr",
            *names[after:],
        )

    def lines(self) -> dict[str, Number]:
        return self.cash.yearly_table()

    def _worth(self, line: Line) -> FloatArray:
        return self.cash.worth(line)

    def _real_worth(self, line: Line) -> FloatArray:
        timeline, rate, inflation = (
            self.cash.timeline,
            self.project.finance.discount_rate,
            self.project.finance.inflation,
        )
        if isinstance(rate, tuple) or isinstance(inflation, tuple):
            discount: FloatArray = self.cash.discount / timeline.discount_factors(inflation)
        else:
            discount = timeline.discount_factors(real_rate(rate, inflation))
        return total(timeline.spread(as_array(line)) * discount[timeline.start :])

    @cached_property
    def _capital_worth(self) -> FloatArray:
        return total(self.cash.capital_flow * self.cash.discount)

    @cached_property
    def npv(self) -> FloatArray:
        return self.npv_with(self.cash.earnings)

    def npv_with(self, earnings: Earnings) -> FloatArray:
        tax = self.cash.tax if earnings is self.cash.earnings else self.cash.tax_on(as_array(earnings.taxable_ebitda))
        return self._capital_worth + self._worth(self.cash.retained(earnings, tax))

    @cached_property
    def lcoe_real_after_tax(self) -> FloatArray:
        """The price in year-0 money that, rising with inflation and paid for all energy, brings the NPV to zero."""
        operations = self.operations
        assert isinstance(operations, OperatingLines)
        earned = operations.energy / discount_factors(self.project.finance.inflation, 1, self.life)

        def earnings_at(price: Number) -> Earnings:
            return operations.earnings_on_sales(earned * price)

        return self._level_that_breaks_even(earnings_at, start=0.0, npv=self.npv_with(earnings_at(0.0)), earned=earned)

    def _rates_of(self, flows: FloatArray) -> Returns:
        return rates_of_return(flows, self.cash.timeline.uneven_times)

    def metrics(self, names: Sequence[str]) -> dict[str, FloatArray]:
        """One scenario's three rates of return are found as one batch, in the time that each would take."""
        if {"irr", "irr_before_tax", "equity_irr"} <= {*names}:
            with np.errstate(all="ignore"):
                flows = np.hstack([self.cash.cash_flow, self.cash.flow_before_tax, self.cash.equity_cash_flow])
            if flows.shape[1] == 3:
                self._returns, self._returns_before_tax, self._equity_returns = self._rates_of(flows).apart()
        return super().metrics(names)

    @cached_property
    def _returns(self) -> Returns:
        return self._rates_of(self.cash.cash_flow)

    @cached_property
    def _returns_before_tax(self) -> Returns:
        return self._rates_of(self.cash.flow_before_tax) if np.any(self.project.tax.rate) else self._returns

    @cached_property
    def mirr(self) -> FloatArray:
        finance, timeline = self.project.finance, self.cash.timeline
        borrowing, reinvesting = map(finance.or_discount_rate, (finance.finance_rate, finance.reinvest_rate))
        if isinstance(borrowing, tuple) or isinstance(reinvesting, tuple):
            factors = timeline.discount_factors(borrowing), timeline.discount_factors(reinvesting)
            return modified_rate_by_factors(self.cash.cash_flow, *factors, timeline.life - timeline.first_year)
        return modified_rate(self.cash.cash_flow, borrowing, reinvesting, timeline.uneven_times)

    @cached_property
    def payback_years(self) -> FloatArray:
        return payback(self.cash.cash_flow, self.cash.timeline.times)

    @cached_property
    def discounted_payback_years(self) -> FloatArray:
        return payback(self.cash.cash_flow * self.cash.discount, self.cash.timeline.times)

    @cached_property
    def _investment_worth(self) -> FloatArray:
        return total(self.cash.investment * self.cash.discount)

    @cached_property
    def _closing_worth(self) -> FloatArray:
        return np.asarray(self.cash.closing_cost * self.cash.discount[-1])

    @cached_property
    def annual_energy_mwh(self) -> FloatArray:
        return total(as_array(self.operations.energy)) / self.life

    @cached_property
    def equity_npv(self) -> FloatArray:
        rate = self.project.finance.or_discount_rate(self.project.finance.equity_rate)
        return total(self.cash.equity_cash_flow * self.cash.timeline.discount_factors(rate))

    @cached_property
    def _equity_returns(self) -> Returns:
        return self._rates_of(self.cash.equity_cash_flow)

    @property
    def equity_irr(self) -> FloatArray:
        return self._equity_returns.irr

    @cached_property
    def min_dscr(self) -> FloatArray:
        return self.cash.lending.min_dscr

    @cached_property
    def min_dscr_after_tax(self) -> FloatArray:
        return self.cash.lending.min_dscr_after_tax

    @property
    def debt_amount(self) -> FloatArray:
        return self.cash.lending.amount

    @cached_property
    def gearing(self) -> FloatArray:
        return ratio(self.debt_amount, self.cash.lending.funding)

    @cached_property
    def average_dscr(self) -> FloatArray:
        return self.cash.lending.average_dscr

    @cached_property
    def llcr(self) -> FloatArray:
        return self.cash.lending.llcr

    @cached_property
    def plcr(self) -> FloatArray:
        return self.cash.lending.plcr

    def explain(self, metric: str, *, single: bool) -> Iterator[Caution]:
        yield from super().explain(metric, single=single)
        if metric in _COVERS:
            yield from caution_if(np.isnan(self.metric(metric)), "no_dscr", _NO_DSCR)
        if metric == "equity_irr":
            yield from rate_cautions(metric, self._equity_returns, single)
        elif metric == "debt_amount":
            yield from size_cautions(self.cash.lending)
        elif metric == "min_dscr":
            yield from cover_cautions(self.cash.lending, single=single)
        elif metric == "min_dscr_after_tax":
            yield from shortfall_cautions(self.cash.lending, self.project.currency, single=single)
