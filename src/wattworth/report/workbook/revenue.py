"""The upper half of the Operations sheet: energy, prices and support."""

from dataclasses import dataclass

import numpy as np

from wattworth.arrays import HOURS_PER_YEAR
from wattworth.finance.clock import Line
from wattworth.project.market import SCHEMES
from wattworth.report.workbook.inputs import Inputs
from wattworth.report.workbook.model import ENERGY, FACTOR, PERCENT, PRICE, Sheet, Unit
from wattworth.valuation.cash_flow import CashFlow

_MEGAWATTS = Unit("MW", "#,##0.0##")


@dataclass(frozen=True)
class Trading:
    """How sales and support follow the level of prices: formulas in which `{level}` stands for that level.

    `support` is None where it cannot follow, because it was settled interval by interval.
    """

    level: str
    year_one: str
    capture: str
    support: str | None


def add_imported(sheet: Sheet, name: str, label: str, line: Line, unit: Unit) -> None:
    """Add yearly values that a spreadsheet cannot derive, marked as such."""
    values = np.broadcast_to(np.ravel(line), sheet.model.years[-1])
    sheet.line(name, f"{label} (imported)", values, unit, style="imported")


def add_energy(sheet: Sheet, inputs: Inputs, valuation: CashFlow) -> None:
    project, supply = inputs.project, valuation.supply
    sheet.heading("Energy")
    if supply.capacity_mw is not None and project.plant.capacity_mw is None:
        capacity = float(np.ravel(supply.capacity_mw)[0])
        sheet.figure("capacity", "Capacity (imported)", capacity, _MEGAWATTS, "imported")
    elif supply.capacity_mw is not None:
        # A yield from weather was calculated for this capacity, and would not follow another.
        use = inputs.fixed if project.energy.wind or project.energy.solar else inputs.live
        sheet.figure("capacity", "Capacity", use("plant.capacity_mw"), _MEGAWATTS)
    _add_yield(sheet, inputs, valuation)
    gross = f"[yield]*(1-{inputs.live('plant.degradation')})^([year]-1)"
    if supply.service is not None:
        add_imported(sheet, "availability", "Availability after failures", supply.service[0], PERCENT)
        gross += "*[availability]"
    sheet.line("gross", "Gross energy", gross, ENERGY)
    sheet.line("energy", "Net energy", f"[gross]*(1-{inputs.live('plant.own_use')})", ENERGY, style="total")


def _add_yield(sheet: Sheet, inputs: Inputs, valuation: CashFlow) -> None:
    label = "Yield before degradation"
    factors = {"full_load_hours": "*[capacity]", "capacity_factor": f"*{HOURS_PER_YEAR:g}*[capacity]", "annual_mwh": ""}
    given = inputs.project.energy.given(*factors)
    market = inputs.project.market
    if given and not (market and market.curtail_below_per_mwh is not None):
        sheet.line("yield", label, inputs.course(f"energy.{given[0]}") + factors[given[0]], ENERGY)
    else:
        add_imported(sheet, "yield", label, valuation.supply.gross_mwh(valuation.operations.clock), ENERGY)


def add_prices(sheet: Sheet, inputs: Inputs, valuation: CashFlow) -> Trading:
    sheet.heading("Prices")
    market = inputs.project.market
    if market is not None and market.file is not None:
        return _add_interval_prices(sheet, inputs, valuation)
    if market is not None and isinstance(market.price_per_mwh, tuple):
        sheet.line("path", "Listed price", inputs.course("market.price_per_mwh", "market.growth"), PRICE)
        level, year_one = inputs.live("market.scale"), "[path:1]"
    else:
        level, year_one = inputs.live("market.price_per_mwh", 0.0), "1"
        level += f"*{inputs.live('market.scale')}" if market and market.given("scale") else ""
        sheet.line("path", "Price index", f"(1+{inputs.live('market.growth', 0.0)})^([year]-1)", FACTOR)
    sheet.line("price", "Market price", f"{level}*[path]", PRICE)
    support = _add_strike(sheet, inputs, SCHEMES, reference="{level}*[path]", supported="")
    return Trading(level, year_one, "{level}*[path]", support)


def _add_interval_prices(sheet: Sheet, inputs: Inputs, valuation: CashFlow) -> Trading:
    project, operations = inputs.project, valuation.operations
    market, prices = project.market, operations.prices
    assert market is not None
    slides = project.support is not None and project.support.scheme == "sliding_premium"
    use = inputs.fixed if slides else inputs.live  # which intervals earn a sliding premium depends on the prices
    level = use("market.scale")
    sheet.line("path", "Price index", f"(1+{use('market.growth')})^([year]-1)", FACTOR)
    index = operations.clock.course(1.0, project.finance.growth(market.growth))
    add_imported(sheet, "mean", "Mean price in the file", prices.mean / index, PRICE)
    add_imported(sheet, "captured", "Price captured by the output", prices.capture / index, PRICE)
    sheet.line("price", "Market price", f"{level}*[path]*[mean]", PRICE)
    support: str | None = "0"
    if slides:
        paid = np.nan_to_num(valuation.cash.trade.support / np.where(operations.energy, operations.energy, np.nan))
        add_imported(sheet, "support_rate", "Support per MWh", paid, PRICE)
        support = None
    elif project.support is not None:
        add_imported(sheet, "supported", "Share of energy that is supported", prices.supported, PERCENT)
        add_imported(sheet, "reference", "Reference price times that share", prices.reference / index, PRICE)
        linear = tuple(scheme for scheme in SCHEMES if scheme != "sliding_premium")
        support = _add_strike(sheet, inputs, linear, reference="{level}*[path]*[reference]", supported="*[supported]")
    return Trading(level, "[mean:1]", "{level}*[path]*[captured]", support)


def _add_strike(sheet: Sheet, inputs: Inputs, schemes: tuple[str, ...], *, reference: str, supported: str) -> str:
    """Add the level of support, and return the formula of what it pays on a MWh."""
    if inputs.project.support is None:
        return "0"
    scheme = inputs.live("support.scheme", options=schemes)
    sheet.line("strike", "Support level", inputs.course("support.per_mwh", "support.growth"), PRICE)
    paid = f"[strike]{supported}"
    gap = f"{paid}-{reference}"
    if "sliding_premium" in schemes:
        gap = f'IF({scheme}="sliding_premium",MAX(0,{gap}),{gap})'
    years = inputs.live("support.years", inputs.project.plant.life_years)
    return f'IF([year]>{years},0,IF(OR({scheme}="certificates",{scheme}="premium"),{paid},{gap}))'
