"""The method that values a project."""

from typing import Any

from wattworth.project.base import Project
from wattworth.project.power import PowerProject
from wattworth.valuation.base import Draws, Valuation
from wattworth.valuation.cash_flow import CashFlow


def method_of(project: Project) -> type[Valuation[Any]]:
    if not isinstance(project, PowerProject):
        from wattworth.valuation.heat import IncrementalCost

        return IncrementalCost
    if project.finance.method == "continuous":
        from wattworth.valuation.continuous import ContinuousTime

        return ContinuousTime
    if project.finance.method == "annuity":
        from wattworth.valuation.annuity import Annuity

        return Annuity
    return CashFlow


def metric_names(project: Project) -> tuple[str, ...]:
    """Return the metrics that apply to a project, `irr_roots` aside."""
    return method_of(project).metric_names(project)


def value(project: Project, draws: Draws | None = None) -> Valuation[Any]:
    """Return the valuation of a checked project or batch. Its metrics are computed when asked for."""
    return method_of(project)(project, draws)
