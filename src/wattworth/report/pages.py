"""Which module lays out which study's result."""

import importlib

from wattworth.report.page import Page
from wattworth.studies.result import Result

# The module or package that defines a result -> the module whose `page(result)` lays it out.
PAGES = {
    "wattworth.studies.accounts": "wattworth.report.accounts",
    "wattworth.studies.appraise": "wattworth.report.appraise",
    "wattworth.studies.cashflows": "wattworth.report.cashflows",
    "wattworth.studies.compare": "wattworth.report.compare",
    "wattworth.studies.fleet": "wattworth.report.fleet",
    "wattworth.studies.heat_comparison": "wattworth.report.heat_comparison",
    "wattworth.studies.inspect": "wattworth.report.inspect",
    "wattworth.studies.new": "wattworth.report.new",
    "wattworth.studies.reproduce": "wattworth.report.reproduce",
    "wattworth.studies.sensitivity": "wattworth.report.sensitivity",
    "wattworth.studies.simulate": "wattworth.report.simulate",
    "wattworth.studies.solve": "wattworth.report.solve",
    "wattworth.studies.sweep": "wattworth.report.sweep",
}


def page_of(result: Result) -> Page:
    """Lay out any study's result, importing only the module that does so."""
    for kind in type(result).__mro__:
        for study, layout in PAGES.items():
            if f"{kind.__module__}.".startswith(f"{study}."):
                page: Page = importlib.import_module(layout).page(result)
                return page
    raise TypeError(f"{type(result).__name__} is not the result of a study that has a page")
