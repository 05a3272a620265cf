"""The tables that a power project may have."""

from collections.abc import Mapping
from typing import Annotated, Any

from wattworth.arrays import Number
from wattworth.project.base import Project
from wattworth.project.distribution import Distribution, Uncertain
from wattworth.project.indexing import Indexed
from wattworth.project.power.costs import CostLine, Fuel, IncomeLine, Investment
from wattworth.project.power.energy import Energy, Plant
from wattworth.project.power.failures import Maintenance
from wattworth.project.power.funding.debt import Debt
from wattworth.project.power.funding.finance import Finance
from wattworth.project.power.funding.tax import Tax
from wattworth.project.power.market import Market, Support
from wattworth.project.power.methods import Acquisition, Continuous, Modernisation
from wattworth.project.power.ppa import Ppa
from wattworth.project.power.site.demand import Demand
from wattworth.project.power.site.grid import Grid
from wattworth.project.power.site.retail import Retail
from wattworth.project.power.site.storage import Storage
from wattworth.project.schema.keys import Changes
from wattworth.project.schema.quantities import ByYear
from wattworth.project.schema.table import Entries, Named


class PowerTables(Project):
    """A power project's inputs. `PowerProject` adds the rules between them."""

    plant: Plant
    energy: Energy = Energy.model_construct()
    storage: Storage | None = None
    grid: Grid | None = None
    demand: Demand | None = None
    retail: Retail | None = None
    investment: Investment = Investment.model_construct()
    costs: Annotated[
        Mapping[str, CostLine], Named("Costs", CostLine, help="OPEX, line by line. Fuel has its own table.")
    ] = Entries()
    income: Annotated[Mapping[str, IncomeLine], Named("Other income", IncomeLine)] = Entries()
    fuel: Fuel | None = None
    market: Market | None = None
    ppa: Ppa | None = None
    support: Support | None = None
    tax: Tax = Tax.model_construct()
    debt: Debt | None = None
    finance: Finance
    continuous: Continuous | None = None
    modernisation: Modernisation | None = None
    acquisition: Acquisition | None = None
    operations: Maintenance | None = None
    cases: Annotated[
        Mapping[str, Mapping[str, Any]],
        Named(
            "Cases", Changes("Case", help="Dotted keys with other values."), help="Each is valued with the loan held."
        ),
    ] = Entries()
    uncertainty: Annotated[Mapping[str, Distribution], Uncertain("Uncertain inputs", Distribution, dotted=True)] = (
        Entries()
    )

    @property
    def market_share(self) -> Number:
        """The share of the profit after tax that the investor does not keep."""
        return 0.0 if self.acquisition is None else self.acquisition.market_share

    @property
    def has_demand(self) -> bool:
        return self.demand is not None

    @property
    def has_market_battery(self) -> bool:
        """Beside a demand, a battery serves that instead."""
        return self.storage is not None and not self.has_demand

    @property
    def is_battery_alone(self) -> bool:
        return self.storage is not None and not self.energy.model_fields_set

    @property
    def has_revenue(self) -> bool:
        return bool(self.market or self.demand or self.ppa or self.support or self.income)

    def named_lines(self) -> dict[str, IncomeLine]:
        """Return the cost and income lines under their dotted keys."""
        return {f"{table}.{name}": line for table in ("costs", "income") for name, line in getattr(self, table).items()}

    def indexed_amounts(self) -> dict[str, tuple[ByYear | None, Indexed]]:
        """Return each amount that can be a list and has a growth, with its table, under the table's dotted key."""
        amounts: dict[str, tuple[ByYear | None, Indexed]] = {
            key: (getattr(line, line.basis), line) for key, line in self.named_lines().items()
        }
        if self.market is not None:
            amounts["market"] = self.market.price_per_mwh, self.market
        if self.ppa is not None:
            amounts["ppa"] = self.ppa.price_per_mwh, self.ppa
        if self.support is not None:
            amounts["support"] = self.support.per_mwh, self.support
        if self.fuel is not None:
            amounts["fuel"] = self.fuel.price_per_gj, self.fuel
            amounts |= {f"fuel.emissions.{name}": (fee.price_per_t, fee) for name, fee in self.fuel.emissions.items()}
        return amounts

    @property
    def has_data_years(self) -> bool:
        """Whether a file of weather, output or prices gives the years."""
        sources = self.energy.wind, self.energy.solar, self.energy.series, self.market
        return any(source is not None and source.file is not None for source in sources)
