"""What the methods for a power plant have in common."""

from abc import abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cached_property

import numpy as np

from wattworth.arrays import HOURS_PER_YEAR, FloatArray, Number, ratio, total
from wattworth.finance.clock import Line, YearlyClock, as_array
from wattworth.finance.discounting import first_rate
from wattworth.finance.returns.rates import Reason, Returns
from wattworth.finance.secant import find_zero, straight_zero
from wattworth.notes import Caution, caution_if, holds
from wattworth.project.power.project import PowerProject
from wattworth.valuation.base import Draws
from wattworth.valuation.metrics import LABELS
from wattworth.valuation.operating.budget import Budget, budget_of, has_budget
from wattworth.valuation.operating.capex import Capex, initial_capex
from wattworth.valuation.operating.columns import column_names
from wattworth.valuation.operating.exceedance import EXCEEDANCE_METRICS, exceeded
from wattworth.valuation.operating.lines import Earnings
from wattworth.valuation.operating.phases import Operating, Phases, operations_of
from wattworth.valuation.operating.supply import Supply
from wattworth.valuation.storage import StorageMetrics, with_storage

UNIT_COSTS = ("lcoe", "lcoe_real", "lcoe_after_support", "lcoe_after_amortisation")
COMMON_METRICS = (
    *("npv", "irr", "irr_before_tax", "mirr", "profitability_index", "equivalent_annual_worth"),
    *("payback_years", "discounted_payback_years", *UNIT_COSTS, "break_even_price", "max_subsidy"),
    *("annual_energy_mwh", "capacity_factor"),
)
# Why a metric is missing, where only one thing can cause that.
_WHY_MISSING = {
    "mirr": ("no_mirr", "There is no MIRR: it needs both an outflow and an inflow."),
    "profitability_index": (
        "no_profitability_index",
        "There is no profitability index: nothing is invested beyond the grant.",
    ),
    "payback_years": ("no_payback", "The project does not pay back: its cash flows add up to a loss."),
    "discounted_payback_years": ("no_discounted_payback", "There is no discounted payback, since the NPV is negative."),
    "max_subsidy": (
        "no_max_subsidy",
        "There is no maximum subsidy: no premium on the supported energy brings the NPV to zero.",
    ),
    "capacity_factor": ("no_capacity_factor", "There is no capacity factor without plant.capacity_mw."),
    "capture_price": ("no_capture_price", "There is no capture price, since nothing is sold."),
    "capture_rate": ("no_capture_rate", "There is no capture rate: it needs sales, and a mean price above zero."),
}


class PowerValuation(StorageMetrics):
    """The metrics that follow from a method's present values, whichever way it discounts."""

    operations: Operating

    def __init__(self, project: PowerProject, draws: Draws | None = None) -> None:
        super().__init__(project, draws)
        self.supply = Supply(project, self.draws)
        self.life = project.plant.life_years
        self.capex: Capex = initial_capex(project, self.supply)

    @classmethod
    def metric_names(cls, project: PowerProject) -> tuple[str, ...]:
        fails = project.operations is not None and project.operations.fails
        captures = project.market is not None and project.market.has_capture_price
        deflates = project.finance.method == "cash_flow" and project.finance.given("inflation")
        names = (
            *COMMON_METRICS,
            *(("lcoe_real_after_tax",) if deflates and project.storage is None and not project.has_demand else ()),
            *(EXCEEDANCE_METRICS if has_budget(project) else ()),
            *(("wake_loss",) if project.energy.wind and project.energy.wind.has_wakes else ()),
            *(("capture_price", "capture_rate") if captures else ()),
            *(("equity_npv", "equity_irr", "min_dscr") if project.debt else ()),
            *(("market_value",) if project.acquisition else ()),
            *(("availability", "repair_cost") if fails else ()),
        )
        return with_storage(project, names)

    @abstractmethod
    def _worth(self, line: Line) -> FloatArray:
        """Return the present value of an operating line."""

    @abstractmethod
    def _real_worth(self, line: Line) -> FloatArray:
        """Return the same at the real discount rate."""

    @abstractmethod
    def npv_with(self, earnings: Earnings) -> FloatArray:
        """Return the NPV that the project would have with this trade."""

    @property
    @abstractmethod
    def npv(self) -> FloatArray: ...

    @property
    @abstractmethod
    def _returns(self) -> Returns:
        """The rates of return of the project's own flow, after tax."""

    @property
    @abstractmethod
    def _investment_worth(self) -> Number:
        """The present value of all outlays, before the grant."""

    @property
    def _is_straight(self) -> bool:
        """Whether the NPV is sure to be a straight line in the price."""
        return False

    @property
    def _grant_worth(self) -> Number:
        return self.capex.grant

    @property
    def _closing_worth(self) -> Number:
        return 0.0

    @property
    @abstractmethod
    def annual_energy_mwh(self) -> Number:
        """Net energy, as a mean over the life."""

    @property
    @abstractmethod
    def _returns_before_tax(self) -> Returns: ...

    def data_cautions(self) -> Iterable[Caution]:
        later = self.operations.supplies[1:] if isinstance(self.operations, Phases) else []
        return [caution for supply in (self.supply, *later) for caution in supply.cautions()]

    def explain(self, metric: str, *, single: bool) -> Iterator[Caution]:
        yield from self._storage_cautions(metric)
        if metric in (*UNIT_COSTS, "lcoe_real_after_tax", "break_even_price"):
            reason = "The plant gives no energy, so there is no cost or price per MWh."
            yield from caution_if(self._energy_worth <= 0, "no_energy", reason)
        if metric in _WHY_MISSING:
            yield from caution_if(np.isnan(self.metric(metric)), *_WHY_MISSING[metric])
        elif metric == "break_even_price":
            yield from self._break_even_cautions()
        elif metric in ("irr", "irr_before_tax"):
            yield from rate_cautions(metric, self._returns if metric == "irr" else self._returns_before_tax, single)

    def _break_even_cautions(self) -> Iterator[Caution]:
        found, prices = self._break_even_level, self.operations.prices
        yield from caution_if(
            (found - prices.price_level) * np.sign(self.npv) > 1e-6 * np.abs(prices.price_level),
            "npv_falls_with_price",
            "Under this support scheme the NPV falls as the market price rises: "
            "the project pays below its break-even price, not above it.",
        )
        if holds(missing := np.isnan(found) & (self._energy_worth > 0)):
            contract = "the support scheme" if self.project.support else "the PPA" if self.project.ppa else None
            cause = f"{contract} makes the NPV flat in" if contract else "the NPV does not follow"
            for where, outcome in ((self.npv >= 0, "pays at any price"), (self.npv < 0, "pays at no price")):
                reason = f"There is no break-even price: {cause} the market price, and the project {outcome}."
                yield from caution_if(missing & where, "no_break_even_price", reason)
        reason = "There is no break-even price: prices are scaled as a whole, and the first year's is not above zero."
        yield from caution_if(np.less_equal(prices.year_one, 0), "no_break_even_price", reason)

    def irr_roots(self) -> tuple[float, ...]:
        with np.errstate(all="ignore"):
            return tuple(self._returns.roots_of(0))

    @property
    def irr(self) -> FloatArray:
        return self._returns.irr

    @property
    def irr_before_tax(self) -> FloatArray:
        return self._returns_before_tax.irr

    @cached_property
    def profitability_index(self) -> FloatArray:
        return 1 + ratio(self.npv, self.capex.capitalised(self.project.finance.discount_rate) - self.capex.grant)

    @cached_property
    def equivalent_annual_worth(self) -> FloatArray:
        return self.npv / self._worth(1.0)

    @cached_property
    def _energy_worth(self) -> FloatArray:
        return self._worth(self.operations.energy)

    @cached_property
    def _running_worth(self) -> FloatArray:
        return self._worth(self.operations.earnings.opex) + self._closing_worth

    @cached_property
    def _cost_worth(self) -> FloatArray:
        return self._investment_worth + self._running_worth

    @cached_property
    def lcoe(self) -> FloatArray:
        return ratio(self._cost_worth, self._energy_worth)

    @cached_property
    def lcoe_real(self) -> FloatArray:
        return ratio(self._cost_worth, self._real_worth(self.operations.energy))

    @cached_property
    def lcoe_after_support(self) -> FloatArray:
        aid = self._grant_worth + self._worth(self.operations.earnings.support)
        return ratio(self._cost_worth - aid, self._energy_worth)

    @cached_property
    def lcoe_after_amortisation(self) -> FloatArray:
        return ratio(self._running_worth, self._energy_worth)

    def cost_parts(self) -> Mapping[str, Number]:
        """Return what the LCOE is made of, per MWh: `investment` first, then the lines by their column names."""
        lines = self.operations.cost_lines
        names = column_names(list(lines))
        parts = {"investment": self._investment_worth} | {names[key]: self._worth(lines[key]) for key in lines}
        if np.any(self._closing_worth):
            parts["decommissioning"] = self._closing_worth
        return {name: ratio(worth, self._energy_worth) for name, worth in parts.items()}

    def _level_that_breaks_even(
        self, earnings_at: Callable[[Number], Earnings], *, start: Number, npv: FloatArray, earned: Line
    ) -> FloatArray:
        """Return the level at which NPV is zero. `earned` is the revenue that one unit of the level brings."""
        return (straight_zero if self._is_straight else find_zero)(
            lambda price_level: self.npv_with(earnings_at(price_level)),
            start=start,
            value=npv,
            slope=np.abs(self._worth(earned)) * (1 - first_rate(self.project.tax.rate)),
            size=self._investment_worth + np.abs(self._running_worth) + np.abs(self.npv),
        )

    @cached_property
    def _break_even_level(self) -> FloatArray:
        operations = self.operations
        return self._level_that_breaks_even(
            operations.earnings_at, start=operations.prices.price_level, npv=self.npv, earned=operations.sales_guess
        )

    @cached_property
    def break_even_price(self) -> FloatArray:
        year_one = self.operations.prices.year_one
        return np.where(np.greater(year_one, 0), self._break_even_level * year_one, np.nan)

    @cached_property
    def max_subsidy(self) -> FloatArray:
        earnings_at, earned = self.operations.earnings_on_subsidy, self.operations.subsidised_energy
        return self._level_that_breaks_even(earnings_at, start=0.0, npv=self.npv_with(earnings_at(0.0)), earned=earned)

    @cached_property
    def capacity_factor(self) -> Number:
        capacity_mw = self.supply.capacity_mw
        return np.nan if capacity_mw is None else self.annual_energy_mwh / (capacity_mw * HOURS_PER_YEAR)

    @cached_property
    def budget(self) -> Budget:
        return budget_of(self.project, self.supply)

    @cached_property
    def energy_p90_mwh(self) -> Number:
        return self.annual_energy_mwh * exceeded(self.budget, "P90", self.life)

    @cached_property
    def energy_p90_one_year_mwh(self) -> Number:
        return self.annual_energy_mwh * exceeded(self.budget, "P90", 1)

    @cached_property
    def energy_p99_one_year_mwh(self) -> Number:
        return self.annual_energy_mwh * exceeded(self.budget, "P99", 1)

    @cached_property
    def wake_loss(self) -> Number:
        """The share of the turbines' energy in free wind that their wakes take."""
        from wattworth.production.wind.plant import WindPlant

        return next(plant for plant in self.supply.plants if isinstance(plant, WindPlant)).wind_yield.wake_loss

    @cached_property
    def availability(self) -> Number:
        if self.draws.time_run is not None:
            return self.draws.time_run
        assert self.supply.service is not None
        return total(self.supply.service[0]) / len(self.supply.service[0])

    @cached_property
    def _yearly(self) -> Operating:
        return operations_of(self.project, self.supply, self.capex, YearlyClock(self.life))

    @cached_property
    def repair_cost(self) -> Number:
        return total(as_array(self._yearly.service_lines["repairs"]))

    @cached_property
    def _value_per_unit_price(self) -> FloatArray:
        return total(as_array(self._yearly.prices.capture * self._yearly.energy))

    @cached_property
    def capture_price(self) -> Number:
        """The market value of the energy sold over that energy, both summed over the life."""
        return ratio(self._value_per_unit_price * self._yearly.prices.price_level, total(as_array(self._yearly.energy)))

    @cached_property
    def capture_rate(self) -> Number:
        """Sales over what the same energy would earn at each year's mean price."""
        return ratio(self._value_per_unit_price, total(as_array(self._yearly.prices.mean * self._yearly.energy)))


def rate_cautions(metric: str, returns: Returns, single: bool) -> Iterator[Caution]:
    """Warn wherever a rate of return is missing, one of several, or misleading."""
    label = LABELS[metric].replace("Equity", "equity")
    for reason in map(Reason, sorted({*returns.reason[returns.reason != Reason.ORDINARY].tolist()})):
        several = "NPV is zero at several rates, and " if reason in (Reason.CHOSEN, Reason.AMBIGUOUS) else ""
        exists = reason <= Reason.CHOSEN
        opening = f"The {label} needs care" if exists else f"There is no {label}"
        text = (single and returns.warning(0, name=label)) or f"{opening}: {several}{reason.text}."
        yield Caution("irr_needs_care" if exists else "no_irr", text, returns.reason == reason)
