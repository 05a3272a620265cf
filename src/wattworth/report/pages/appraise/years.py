"""An appraisal's yearly lines, as charts and as tables narrow enough to print."""

from collections.abc import Iterator, Mapping
from typing import TypeAlias

import numpy as np

from wattworth.arrays import FloatArray
from wattworth.report.formats import metric_label, money_scale, number, site_energy_scale, years
from wattworth.report.page import Chart, Section, Table
from wattworth.report.render import charts

Lines: TypeAlias = Mapping[str, FloatArray]

_MOST_COLUMNS = 10
_TIME = ("year", "calendar_year")
_COVERS = ("dscr", "dscr_after_tax")
_LOAN = (
    *("loan_drawn", "loan_fee", "interest", "principal", "loan_balance", "equity_tax", "equity_cash_flow", *_COVERS),
    *("maintenance_reserve_balance", "cfads", "debt_reserve_balance", "debt_shortfall"),
)
_PRICES = ("market_price", "capture_price")
_LABELS = {
    "energy_mwh": "Net energy",
    "demand_mwh": "Demand",
    "import_mwh": "Bought",
    "export_mwh": "Exported",
    "bill": "Bill",
    "bill_without": "Bill without",
    "revenue": "Sales",
    "operating_profit": "EBITDA",
    "investment": "CAPEX",
    "cumulative_npv": "Cumulative NPV",
    "equity_tax": "Tax after interest",
    "dscr": "DSCR",
    "cfads": "CFADS",
    "ppa": "PPA",
    "storage_margin": "Battery's margin",
    "storage_upkeep": "Battery's upkeep",
    "dscr_after_tax": "DSCR after tax",
}


def _label(name: str, lines: Lines) -> str:
    return "Saving" if name == "revenue" and "bill_without" in lines else line_label(name)


def line_label(name: str) -> str:
    """Return the heading of a column of the yearly table."""
    return _LABELS.get(name) or metric_label(name.replace(".", ": "))


def cash_flow_chart(lines: Lines, currency: str, *, income: list[str]) -> Chart:
    """Stack what comes in and what goes out each year. `income` names the columns of other income."""

    def added(*names: str) -> FloatArray:
        return sum((np.nan_to_num(lines[name]) for name in names if name in lines), np.zeros(len(lines["year"])))

    net = added("cash_flow")
    aid = {"support": added("support"), "grant": added("grant"), "income": added("salvage", *income)}
    parts = {
        _label("revenue", lines): added("revenue"),
        "OPEX": added("operating_profit") - added("revenue", "support", *income),
        ", ".join(name for name in aid if aid[name].any()).capitalize(): added("support", "grant", "salvage", *income),
        "CAPEX": -added("investment"),
        "Tax": -added("tax"),
        "Decommissioning": -added("decommissioning"),
        "Market's owner": -added("market_share"),
    }
    parts["Other"] = net - sum(parts.values())
    largest = max(np.abs(part).max() for part in parts.values())
    divisor, unit = money_scale([largest], currency)
    shown = {name: part / divisor for name, part in parts.items() if np.abs(part).max() > 1e-9 * largest}
    colours = dict(zip(parts, charts.PALETTE, strict=False))
    return Chart(
        "Cash flow",
        lambda: charts.bars(
            lines["year"], shown, x_title="Year", y_title=unit, line=("Net", net / divisor), colours=colours
        ),
        "The project's own flows, without debt. Operation starts at year 0.",
    )


def running_chart(lines: Lines, name: str, currency: str, *, payback: float | None = None) -> Chart:
    """Draw a running total by year, and mark where it turns positive."""
    divisor, unit = money_scale(lines[name], currency)

    def build() -> charts.Drawing:
        curve = charts.lines(lines["year"], {name: lines[name] / divisor}, x_title="Year", y_title=unit)
        if not payback:
            return curve
        is_early = payback < (lines["year"][0] + lines["year"][-1]) / 2  # then the room is on the right
        return curve + charts.point(payback, 0, f"Discounted payback: {years(payback)}", below=is_early)

    return Chart(line_label(name), build, "Each year's flow, discounted to year 0 and added up.")


def yearly_sections(lines: Lines, currency: str, *, has_loan: bool) -> Iterator[Section]:
    """Yield the yearly table in parts, without the lines that are zero throughout."""
    names = [name for name, line in lines.items() if name not in _TIME and np.nan_to_num(line).any()]
    order = list(lines)
    operating = order[: order.index("operating_profit") + 1] if "operating_profit" in lines else []
    if all(name in names for name in _PRICES) and np.allclose(
        lines["market_price"], lines["capture_price"], equal_nan=True
    ):
        names.remove("capture_price")
    # Without a loan, the equity's flow only repeats the project's; a capital charge keeps its own columns.
    loan = [name for name in names if name in _LOAN and (has_loan or name == "equity_cash_flow")]
    parts = {
        "Operations by year": [name for name in names if name in operating],
        "Cash flow by year": [name for name in names if name not in operating[:-1] and name not in loan],
        "Debt by year": loan if has_loan else [],
    }
    amounts = [name for name in names if _unit(name, currency) is None]
    divisor, unit = _table_scale(max((np.nanmax(np.abs(lines[name])) for name in amounts), default=0), currency)
    for title, columns in parts.items():
        if columns:
            pieces = np.array_split(columns, -(-len(columns) // _MOST_COLUMNS))
            tables = [_table(lines, piece.tolist(), currency, divisor) for piece in pieces]
            yield Section(f"{title} ({unit})", tables, terminal=False)


def _table_scale(largest: float, currency: str) -> tuple[float, str]:
    """Keep at most seven digits, so that small lines still show beside CAPEX."""
    if largest >= 1e10:
        return 1e6, f"million {currency}"
    return (1e3, f"thousand {currency}") if largest >= 1e7 else (1.0, currency)


def _unit(name: str, currency: str) -> str | None:
    """Return the unit of a column that is not an amount of money."""
    if name in _PRICES:
        return f"{currency}/MWh"
    return dict.fromkeys(_COVERS, "").get(name, {"mwh": "MWh", "kwh": "kWh"}.get(name.rpartition("_")[2]))


def _table(lines: Lines, names: list[str], currency: str, divisor: float) -> Table:
    used = np.any([np.nan_to_num(lines[name]) != 0 for name in names], axis=0)
    time = [name for name in _TIME if name in lines]
    headers = [line_label(name) for name in time]
    columns = [[f"{year:.0f}" for year in lines[name][used]] for name in time]
    energies = [np.nanmax(np.abs(lines[name])) for name in names if _unit(name, currency) == "MWh"]
    scales = {None: (divisor, None), "MWh": site_energy_scale(max(energies, default=0))}
    for name in names:
        unit = _unit(name, currency)
        scale, unit = scales.get(unit, (1, unit))
        values = lines[name][used] / scale
        digits = 2 if name in _COVERS or name in _PRICES or np.nanmax(np.abs(values)) < 10 else 0
        headers.append(f"{line_label(name)} ({unit})" if unit else _label(name, lines))
        columns.append([number(value, digits) if abs(value) > 0 else "–" for value in values.tolist()])
    return Table(headers, list(zip(*columns, strict=True)), text_columns=len(time))
