"""An appraisal's answer in plain words."""

from wattworth.project.power import PowerProject
from wattworth.report.formats import money, number, percent, price
from wattworth.report.page import Tone, Verdict
from wattworth.valuation.metrics import Metrics

# An NPV within this share of the investment could turn on an error in any one input.
MARGINAL = 0.02


def verdict(project: PowerProject, metrics: Metrics, *, market_price: float, investment: float) -> Verdict:
    """Judge a project by its NPV, and say what would change the answer. `market_price` is that of year 1."""
    npv, currency = metrics.npv, project.currency
    if npv is None:
        return Verdict("No verdict: the NPV cannot be computed from these inputs.", "mixed")
    if project.market is None and project.support is None and not project.income:
        needed = metrics.break_even_price
        text = "It has no revenue." if needed is None else f"It needs {price(needed, currency)} to break even."
        return Verdict(text, "neutral", "No market price is given. Add market.price_per_mwh for a verdict.")
    reasons = [_worth(project, npv, metrics.irr), _price(project, npv, metrics, market_price), *_debt(project, metrics)]
    text, tone = _headline(project, npv, metrics, investment)
    return Verdict(text, tone, " ".join(filter(None, reasons)))


def _headline(project: PowerProject, npv: float, metrics: Metrics, investment: float) -> tuple[str, Tone]:
    worth = "worth buying" if project.acquisition else "worth building"
    if abs(npv) <= 1e-9 * investment:
        return "It just breaks even.", "mixed"
    if abs(npv) < MARGINAL * investment:
        return f"Marginal: {'only just' if npv > 0 else 'not quite'} {worth}.", "mixed"
    if npv < 0:
        return f"Not {worth} on these inputs.", "bad"
    if _cannot_service(metrics) or (metrics.equity_npv or 0) < 0:
        return f"{worth.capitalize()}, but not on these terms of finance.", "mixed"
    return f"{worth.capitalize()} on these inputs.", "good"


def _worth(project: PowerProject, npv: float, irr: float | None) -> str:
    rate = float(project.finance.discount_rate)
    amount, required = money(abs(npv), project.currency), percent(rate, None)
    outcome = f"gains {amount}" if npv >= 0 else f"loses {amount}"
    # With several rates of return, or a rising one, the IRR can point the other way than the NPV.
    if irr is None or (irr >= rate) != (npv >= 0):
        return f"At a discount rate of {required} it {outcome} in present value."
    return f"It returns {percent(irr, 2)} a year against the {required} required, and so {outcome} in present value."


def _price(project: PowerProject, npv: float, metrics: Metrics, market_price: float) -> str:
    needed = metrics.break_even_price
    if needed is None or (needed <= market_price) != (npv >= 0):
        return ""
    if needed <= 0 <= npv:
        return "It would pay even at a market price of zero."
    level = price(needed, project.currency)
    if market_price <= 0:
        return f"It breaks even at a market price of {level} in year 1."
    change = percent(abs(needed / market_price - 1))
    if npv >= 0:
        return f"The market price could be {change} lower, at {level} in year 1, before it stops paying."
    return f"It would break even at a market price of {level} in year 1, which is {change} higher."


def _cannot_service(metrics: Metrics) -> bool:
    return metrics.min_dscr is not None and metrics.min_dscr < 1 - 1e-9


def _debt(project: PowerProject, metrics: Metrics) -> list[str]:
    reasons = []
    if metrics.equity_npv is not None:
        rate = percent(float(project.finance.or_discount_rate(project.finance.equity_rate)), None)
        outcome = "gain" if metrics.equity_npv >= 0 else "lose"
        amount = money(abs(metrics.equity_npv), project.currency)
        reasons.append(f"With the loan, the owners {outcome} {amount} against the {rate} that they require.")
    if _cannot_service(metrics):
        reasons.append(f"In its worst year the profit does not cover the loan (DSCR {number(metrics.min_dscr, 2)}).")
    return reasons
