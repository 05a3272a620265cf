"""The initial investment: its size, its instalments and its value at the start of operation."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from wattworth.arrays import FloatArray, Number, by_runs, ratio
from wattworth.finance.discounting import Rate, present_value
from wattworth.market.storage.ageing import renewals
from wattworth.notes import refuse_if
from wattworth.project.power.methods import Modernisation
from wattworth.project.power.project import PowerProject
from wattworth.valuation.operating.supply import Supply


@dataclass(frozen=True)
class Capex:
    """`total` is paid in `shares`, a column for years −b … 0. The grant arrives at year 0.

    `later` is the CAPEX of operating years, by year. `decommissioning` is paid, and `salvage` received, at the end.
    `parts` add up to `total`, each under the dotted key of the table that gives it.
    """

    total: Number
    grant: Number
    shares: FloatArray
    later: Mapping[int, Number]
    decommissioning: Number
    salvage: Number
    parts: Mapping[str, Number]

    @property
    def first_year(self) -> int:
        return 1 - len(self.shares)

    @property
    def instalments(self) -> FloatArray:
        return self.shares * self.total

    def carrying_factor(self, rate: Rate) -> Number:
        """Return what 1 paid in these shares has grown to by year 0: ((1 + r)^(b+1) − 1)/((b+1)·r) if equal."""
        return present_value(self.shares, rate, first_year=self.first_year) if self.first_year else 1.0

    def capitalised(self, rate: Rate) -> Number:
        """Return the instalments carried to year 0, before the grant."""
        return self.total * self.carrying_factor(rate)

    def charged(self, works: Modernisation | None, rate: Number) -> list[tuple[Number, Number]]:
        """Return the start and the amount of each capital charge: this outlay's, and a modernisation's."""
        later = [] if works is None else [(works.start_year, works.investment)]
        return [(0.0, self.capitalised(rate) - self.grant), *later]


def initial_capex(project: PowerProject, supply: Supply) -> Capex:
    """Return the CAPEX of a project of this size."""
    investment, storage, parts = project.investment, project.storage, _parts(project, supply)
    amount = sum(parts.values(), 0.0)
    later = {int(year): each for year, each in investment.later.items()}
    further = [(int(year), each * _kw(supply)) for year, each in investment.later_per_kw.items()]
    for year, outlay in (*further, *(renewals(storage, project.plant.life_years).items() if storage else ())):
        later[year] = later.get(year, 0.0) + outlay
    decommissioning = investment.decommissioning
    if investment.given("decommissioning_per_kw"):
        decommissioning = decommissioning + investment.decommissioning_per_kw * _kw(supply)
    refuse_if(
        investment.grant > amount * (1 + 1e-12),
        "investment.grant is more than the investment. Lower it, or enter yearly aid under [income].",
    )
    shares = np.array(investment.schedule or (1.0,) * (investment.construction_years + 1))[:, None]
    return Capex(amount, investment.grant, shares / shares.sum(), later, decommissioning, investment.salvage, parts)


def _kw(supply: Supply) -> Number:
    assert supply.capacity_mw is not None
    return 1000 * supply.capacity_mw


def _parts(project: PowerProject, supply: Supply) -> dict[str, Number]:
    """Return `total`, `per_kw` × kW × MW^`scale_exponent` or the lines, then what the plants and the battery cost."""
    investment, storage, capacity_mw = project.investment, project.storage, supply.capacity_mw
    parts = {} if investment.total is None else {"investment": investment.total}
    if investment.per_kw is not None:
        assert capacity_mw is not None
        # Arrays and floats round a power differently, and a scenario must not depend on its batch.
        (scale,) = by_runs(lambda mw, power: [np.exp(power * np.log(mw))], capacity_mw, investment.scale_exponent)
        parts["investment"] = investment.per_kw * 1000 * capacity_mw * scale
    for name, line in investment.lines.items():
        amount = line.total
        if line.per_kwh is not None:
            assert storage is not None
            amount = line.per_kwh * 1000 * storage.size_mwh
        elif line.per_kw is not None:
            amount = line.per_kw * _kw(supply)
        assert amount is not None
        parts[f"investment.lines.{name}"] = amount
    for plant in supply.plants:
        if plant.cost_per_kw is not None:
            assert plant.capacity_mw is not None
            parts["energy"] = parts.get("energy", 0.0) + plant.cost_per_kw * 1000 * plant.capacity_mw
    if storage is not None and storage.given("cost_per_kw", "cost_per_kwh"):
        parts["storage"] = storage.capex
    return parts


def asset_shares(project: PowerProject, capex: Capex) -> dict[str, Number]:
    """Return each asset class's part of the CAPEX: its lines, and its `share` of what no line puts in a class."""
    own: dict[str, Number] = dict.fromkeys(project.tax.assets, 0.0)
    for name, line in project.investment.lines.items():
        if line.asset is not None:
            part = np.nan_to_num(ratio(capex.parts[f"investment.lines.{name}"], capex.total))
            own[line.asset] = own[line.asset] + part
    rest = 1 - sum(own.values())
    return {name: own[name] + asset.share * rest for name, asset in project.tax.assets.items()}
