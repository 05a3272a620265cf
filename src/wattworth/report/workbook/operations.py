"""The Operations sheet: from energy to EBITDA."""

from collections.abc import Mapping

from wattworth.finance.clock import as_array
from wattworth.project.power.costs import IncomeLine
from wattworth.report.workbook.inputs import Inputs
from wattworth.report.workbook.model import ENERGY, MONEY, PERCENT, PRICE, Model, Sheet, Unit, total_of
from wattworth.report.workbook.revenue import Pricing, add_energy, add_imported, add_prices, add_support
from wattworth.valuation.cash_flow.method import CashFlow
from wattworth.valuation.operating.lines import GJ_PER_MWH

_DIRECT_BASES = {
    "per_year": "",
    "per_kw_year": "*1000*[capacity]",
    "per_mwh": "*[energy]",
    "share_of_investment": "*[outlay]",
    "share_of_capitalised": "*[capitalised]",
}


def add_operations(model: Model, inputs: Inputs, valuation: CashFlow) -> Pricing:
    """Add the sheet, and return how its revenue follows the level of prices."""
    about = "Inputs are year-1 values; growth compounds from year 2. Each period is paid at its end."
    sheet = model.sheet("Operations", "Energy, revenue and costs", about)
    sheet.alias("life year", "year")
    if inputs.project.plant.first_year is not None:
        use = inputs.fixed if inputs.project.has_data_years else inputs.live
        sheet.line("calendar", "Calendar year", f"{use('plant.first_year')}+[year]-1", Unit("", "0"), since=None)
    add_energy(sheet, inputs, valuation)
    pricing = add_prices(sheet, inputs, valuation)
    _add_revenue(sheet, inputs, pricing, valuation)
    _add_drivers(sheet, inputs, valuation)
    _add_costs(sheet, inputs, valuation)
    sheet.heading("Profit")
    sheet.line("profit", "EBITDA", "[revenue]-[costs]", style="total")
    return pricing


def _add_revenue(sheet: Sheet, inputs: Inputs, pricing: Pricing, valuation: CashFlow) -> None:
    project, lines = inputs.project, valuation.operations.income_lines
    if project.support is not None and pricing.support is not None:
        sheet.line("support_rate", "Support per MWh", pricing.support.format(level=pricing.level), PRICE)
    sales = "[price]*[marketed]" if "price" in sheet.lines else "0"
    if "captured" in sheet.lines:
        sheet.line("capture", "Capture price", pricing.capture.format(level=pricing.level), PRICE)
        sales = "[capture]*[marketed]"
    _add_ppa(sheet, inputs)
    if project.has_demand:
        _add_bills(sheet, valuation)
    sheet.heading("Revenue")
    add_support(sheet, inputs, "support", "Support", "[support_rate]*[marketed]" if project.support else "0")
    if project.has_demand:
        sheet.line("sales", "Saving on the bill", "[bill_without]-[bill]")
    else:
        sheet.line("sales", "Sales", sales)
    names = ["support", "sales"]
    if project.ppa is not None:
        sheet.line("ppa", "PPA", "[ppa price]*[contracted]")
        names.append("ppa")
    if project.has_market_battery:
        add_imported(sheet, "storage_margin", "Battery's margin", lines["storage_margin"], MONEY)
        names.append("storage_margin")
    names += _add_direct_lines(sheet, inputs, "income", project.income)
    sheet.line("revenue", "Revenue", total_of(names), style="total")


def _add_bills(sheet: Sheet, valuation: CashFlow) -> None:
    table, building = valuation.lines(), valuation.cash.timeline.start
    sheet.heading("The site's bill")
    for name, label, unit in (
        ("demand_mwh", "Demand", ENERGY),
        ("import_mwh", "Bought from the grid", ENERGY),
        ("export_mwh", "Exported", ENERGY),
        ("bill_without", "Bill without the project", MONEY),
        ("bill", "Bill with the project", MONEY),
    ):
        add_imported(sheet, name, label, as_array(table[name])[building:], unit)


def _add_ppa(sheet: Sheet, inputs: Inputs) -> None:
    """Add the line "marketed": the energy that is sold, and supported, outside any PPA."""
    if inputs.project.ppa is None:
        sheet.alias("marketed", "energy")
        return
    years = inputs.live("ppa.years", inputs.project.plant.life_years)
    sheet.heading("PPA")
    sheet.line("ppa price", "PPA price", inputs.escalate("ppa.price_per_mwh", "ppa.growth"), PRICE)
    sheet.line(
        "contracted", "Energy under the PPA", f"IF([year]>{years},0,[energy]*{inputs.live('ppa.share')})", ENERGY
    )
    sheet.line("marketed", "Energy sold on the market", "[energy]-[contracted]", ENERGY)


def _rate(inputs: Inputs, key: str, line: IncomeLine) -> str:
    """Return the formula of a named line's amount per unit of its basis."""
    rate = inputs.escalate(f"{key}.{line.basis}", f"{key}.growth")
    bounds = {"from_year": ">=", "to_year": "<="}
    within = [f"[year]{bounds[bound]}{inputs.live(f'{key}.{bound}')}" for bound in line.given(*bounds)]
    return f"IF(AND({','.join(within)}),{rate},0)" if within else rate


def _add_direct_lines(sheet: Sheet, inputs: Inputs, table: str, lines: Mapping[str, IncomeLine]) -> list[str]:
    names = []
    for index, (label, line) in enumerate(lines.items()):
        if line.basis in _DIRECT_BASES:
            names.append(f"{table} {index}")
            sheet.line(names[-1], label, _rate(inputs, f"{table}.{label}", line) + _DIRECT_BASES[line.basis])
    return names


def shares(inputs: Inputs, basis: str) -> dict[str, str]:
    """Return the cost lines with a basis: the name of the row with each one's share, and the user's name for it."""
    lines = enumerate(inputs.project.costs.items())
    return {f"share {index}": label for index, (label, line) in lines if line.basis == basis}


def _add_drivers(sheet: Sheet, inputs: Inputs, valuation: CashFlow) -> None:
    project, service = inputs.project, valuation.supply.service
    by_basis = {basis: shares(inputs, basis) for basis in ("share_of_revenue", "share_of_costs")}
    if any(by_basis.values()) or project.fuel or service:
        sheet.heading("What costs depend on")
    for basis, rows in by_basis.items():
        for name, label in rows.items():
            rate = _rate(inputs, f"costs.{label}", project.costs[label])
            sheet.line(name, f"{label}: {basis.replace('_', ' ')}", rate, PERCENT)
    if project.fuel:
        burnt = f"{GJ_PER_MWH}*[gross]/{inputs.live('fuel.efficiency')}"
        sheet.line("burnt", "Fuel burnt", burnt, Unit("GJ", "#,##0"))
    if service:
        add_imported(sheet, "repair_base", "Repairs at year-1 prices", service[1], MONEY)


def _add_costs(sheet: Sheet, inputs: Inputs, valuation: CashFlow) -> None:
    sheet.heading("Costs")
    named = _add_direct_lines(sheet, inputs, "costs", inputs.project.costs)
    for share, label in shares(inputs, "share_of_revenue").items():
        named.append(f"cost of {share}")
        sheet.line(named[-1], label, f"[{share}]*[revenue]")
    others = {
        f"cost of {share}": (label, f"[{share}]*{total_of(named)}")
        for share, label in shares(inputs, "share_of_costs").items()
    }
    others |= _fuel_lines(inputs) | _service_lines(inputs, fails=valuation.supply.service is not None)
    if (storage := inputs.project.storage) is not None and storage.given("upkeep"):
        upkeep = f"{inputs.live('storage.upkeep')}*[battery]*{inputs.inflation()}"
        others["upkeep"] = "Battery's upkeep", upkeep
    for name, (label, formula) in others.items():
        sheet.line(name, label, formula)
    sheet.line("costs", "OPEX", total_of([*named, *others]), style="total")


def _fuel_lines(inputs: Inputs) -> dict[str, tuple[str, str]]:
    if inputs.project.fuel is None:
        return {}
    price = inputs.escalate("fuel.price_per_gj", "fuel.growth")
    lines = {"fuel": ("Fuel", f"[burnt]*{price}*(1+{inputs.live('fuel.extras')})")}
    for index, label in enumerate(inputs.project.fuel.emissions):
        key = f"fuel.emissions.{label}"
        tonnes = f"[burnt]*{inputs.live(f'{key}.kg_per_gj')}/1000*(1-{inputs.escalate(f'{key}.free_share')})"
        lines[f"emission {index}"] = label, f"{tonnes}*{inputs.escalate(f'{key}.price_per_t', f'{key}.growth')}"
    return lines


def _service_lines(inputs: Inputs, *, fails: bool) -> dict[str, tuple[str, str]]:
    if inputs.project.operations is None:
        return {}
    crews = (inputs.fixed if fails else inputs.live)("operations.crews")  # they set the imported availability
    lines = {"crews": ("Crews", f"{crews}*{inputs.escalate('operations.crew_cost_per_year', 'operations.growth')}")}
    if fails:
        lines["repairs"] = "Repairs", f"[repair_base]*{inputs.index('operations.growth')}"
    return lines
