"""Wattworth: is an energy project worth building, and what would make it so?

The names in `__all__` are the public interface. Each is imported when first used, so that the command
line starts quickly.
"""

import importlib
from typing import TYPE_CHECKING, Any

from wattworth.version import __version__

if TYPE_CHECKING:
    from wattworth import finance as finance
    from wattworth.errors import InputError as InputError
    from wattworth.project.base import Project as Project
    from wattworth.project.loading import load as load
    from wattworth.report.save import save as save
    from wattworth.studies.appraise import Appraisal as Appraisal
    from wattworth.studies.appraise import appraise as appraise
    from wattworth.studies.batch import appraise_many as appraise_many
    from wattworth.valuation.metrics import Metrics as Metrics

_STUDIES = (
    *("accounts", "appraise", "cashflows", "compare", "fleet", "inspect"),
    *("new", "reproduce", "sensitivity", "simulate", "solve", "sweep"),
)
_HOMES = {
    "Appraisal": "studies.appraise",
    "InputError": "errors",
    "Metrics": "valuation.metrics",
    "Project": "project.base",
    "appraise_many": "studies.batch",
    "load": "project.loading",
    "save": "report.save",
    **{name: f"studies.{name}" for name in _STUDIES},
}

__all__ = ["__version__", "finance", *_HOMES]


def __getattr__(name: str) -> Any:
    if name == "finance":
        return importlib.import_module("wattworth.finance")
    if name not in _HOMES:
        raise AttributeError(f"module 'wattworth' has no attribute {name!r}")
    found = globals()[name] = getattr(importlib.import_module(f"wattworth.{_HOMES[name]}"), name)
    return found


def __dir__() -> list[str]:
    return sorted(__all__)
