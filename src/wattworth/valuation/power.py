"""What the methods for a power plant have in common."""

from abc import abstractmethod
from collections.abc import Mapping
from functools import cached_property

import numpy as np

from wattworth.arrays import HOURS_PER_YEAR, FloatArray, Number, ratio, total
from wattworth.finance.clock import Line, YearlyClock
from wattworth.finance.returns import Reason, Returns
from wattworth.market.prices import Prices
from wattworth.notes import Note, holds
from wattworth.project.power import PowerProject
from wattworth.valuation.base import Draws, Valuation
from wattworth.valuation.metrics import LABELS
from wattworth.valuation.operations import Operations, Trade
from wattworth.valuation.outlay import Outlay, initial_outlay
from wattworth.valuation.supply import Supply

UNIT_COSTS = ("lcoe", "lcoe_real", "lcoe_after_support", "lcoe_after_amortisation")
COMMON_METRICS = (
    *("npv", "irr", "irr_before_tax", "mirr", "profitability_index", "equivalent_annual_worth"),
    *("payback_years", "discounted_payback_years", *UNIT_COSTS, "break_even_price", "max_subsidy"),
    *("annual_energy_mwh", "capacity_factor"),
)

# The yearly table's own columns. A user's line of one of these names appears under its dotted key.
_COLUMNS = frozenset(
    {
        *("year", "calendar_year", "energy_mwh", "market_price", "capture_price", "revenue", "support", "fuel"),
        *("crews", "repairs", "operating_profit", "depreciation", "tax", "investment", "grant", "decommissioning"),
        *("salvage", "cash_flow", "discounted_cash_flow", "cumulative_npv", "loan_drawn", "loan_fee", "interest"),
        *("principal", "loan_balance", "equity_tax", "equity_cash_flow", "dscr"),
    }
)


def column_names(keys: list[str]) -> dict[str, str]:
    """Name cost and income lines for the yearly table: as the user did, unless that name is taken."""
    short = [key.rpartition(".")[2] for key in keys]
    return {
        key: key if name in _COLUMNS or short.count(name) > 1 else name for key, name in zip(keys, short, strict=True)
    }


def operating_columns(operations: Operations, trade: Trade) -> dict[str, Line]:
    """Return the yearly table's operating lines, from energy to operating profit."""
    named = {f"income.{name}": line for name, line in operations.income_lines.items()} | operations.cost_lines(trade)
    names = column_names(list(named))
    prices = operations.prices
    return {
        "energy_mwh": operations.energy,
        "market_price": prices.mean * prices.level,
        "capture_price": prices.capture * prices.level,
        "revenue": trade.sales,
        "support": trade.support,
        **{names[key]: line for key, line in named.items()},
        "operating_profit": trade.profit,
    }


class PowerValuation(Valuation[PowerProject]):
    def __init__(self, project: PowerProject, draws: Draws | None = None) -> None:
        super().__init__(project, draws)
        self.supply = Supply(project, self.draws)
        self.life = project.plant.life_years
        self.rate = project.finance.discount_rate
        self.outlay: Outlay = initial_outlay(project.investment, self.supply.capacity_mw)

    @classmethod
    def metric_names(cls, project: PowerProject) -> tuple[str, ...]:
        fails = project.operations is not None and project.operations.fails
        by_interval = project.market is not None and project.market.file is not None
        return (
            *COMMON_METRICS,
            *(("capture_price", "capture_rate") if by_interval else ()),
            *(("equity_npv", "equity_irr", "min_dscr") if project.debt else ()),
            *(("availability", "repair_cost") if fails else ()),
        )

    @abstractmethod
    def cost_parts(self) -> Mapping[str, Number]:
        """Return what the LCOE is made of, per MWh: `investment` first, then the lines by their column names."""

    @property
    @abstractmethod
    def annual_energy_mwh(self) -> Number:
        """Net energy, as a mean over the life."""

    def notes(self) -> list[Note]:
        return [*self.supply.notes, *super().notes()]

    def per_mwh(self, amount: Number, energy: Number) -> FloatArray:
        """Divide a present value by discounted energy."""
        reason = "The plant gives no energy, so there is no cost or price per MWh."
        self.absent(np.less_equal(energy, 0), reason, *UNIT_COSTS, "break_even_price", "max_subsidy")
        return ratio(amount, energy)

    def price_at(self, level: FloatArray, prices: Prices, npv: Number, energy: Number) -> FloatArray:
        """Return the year-1 price at the price `level` that breaks even, or say why there is none."""
        self.per_mwh(0.0, energy)
        if holds(no_level := np.isnan(level) & np.greater(energy, 0)):
            cause = "the support scheme makes the NPV flat in" if self.project.support else "the NPV does not follow"
            for sign, outcome in ((np.greater_equal, "pays at any price"), (np.less, "pays at no price")):
                reason = f"There is no break-even price: {cause} the market price, and the project {outcome}."
                self.absent(no_level & sign(npv, 0), reason, "break_even_price")
        reason = "There is no break-even price: prices are scaled as a whole, and the first year's is not above zero."
        self.absent(np.less_equal(prices.year_one, 0), reason, "break_even_price")
        return np.where(np.greater(prices.year_one, 0), level * prices.year_one, np.nan)

    def chosen_rate(self, name: str, returns: Returns) -> FloatArray:
        """Return the rate of return, with a note wherever it is missing, one of several, or misleading."""
        odd, label = returns.reason != Reason.ORDINARY, LABELS[name].replace("Equity", "equity")
        if self.single:
            self.absent(odd, returns.warning(0, name=label) or "", name)
        elif holds(odd):
            for reason in map(Reason, np.flatnonzero(np.bincount(returns.reason[odd])).tolist()):
                several = "NPV is zero at several rates, and " * (reason in (Reason.CHOSEN, Reason.AMBIGUOUS))
                opening = f"The {label} needs care" if reason <= Reason.CHOSEN else f"There is no {label}"
                self.absent(returns.reason == reason, f"{opening}: {several}{reason.text}.", name)
        return returns.irr

    @cached_property
    def capacity_factor(self) -> Number:
        if self.supply.capacity_mw is None:
            self.absent(True, "There is no capacity factor without plant.capacity_mw.", "capacity_factor")
            return np.nan
        return self.annual_energy_mwh / (self.supply.capacity_mw * HOURS_PER_YEAR)

    @cached_property
    def availability(self) -> Number:
        assert self.supply.service is not None
        return total(self.supply.service[0]) / len(self.supply.service[0])

    @cached_property
    def _yearly(self) -> Operations:
        return Operations(self.project, self.supply, self.outlay, YearlyClock(self.life))

    @cached_property
    def repair_cost(self) -> Number:
        return total(self._yearly.service_lines["repairs"])

    @cached_property
    def capture_price(self) -> Number:
        """Sales over the energy sold, both summed over the life."""
        energy = total(self._yearly.energy)
        self.absent(energy <= 0, "There is no capture price, since nothing is sold.", "capture_price")
        return ratio(total(self._yearly.sales_per_level) * self._yearly.prices.level, energy)

    @cached_property
    def capture_rate(self) -> Number:
        """Sales over what the same energy would earn at each year's mean price."""
        at_mean = total(self._yearly.prices.mean * self._yearly.energy)
        reason = "There is no capture rate: it needs sales, and a mean price above zero."
        self.absent(at_mean <= 0, reason, "capture_rate")
        return ratio(total(self._yearly.sales_per_level), at_mean)
