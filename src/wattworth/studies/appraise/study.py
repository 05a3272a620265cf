"""The appraisal of one project: a batch of one, with its yearly lines kept."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from wattworth.arrays import scalar
from wattworth.batches.goal_seek import seek
from wattworth.errors import InputError
from wattworth.notes import Caution
from wattworth.project.base import Project
from wattworth.project.loading import ProjectSource, load
from wattworth.project.power.project import PowerProject
from wattworth.results import Columns, Result, plain, records, warning_keys
from wattworth.studies.appraise import other_method
from wattworth.studies.appraise.assessment import assessment_of
from wattworth.studies.appraise.assumptions import Assumption, Check, check
from wattworth.studies.appraise.cases import case_valuations
from wattworth.studies.appraise.intervals import Intervals, intervals_of
from wattworth.studies.appraise.statements import financing_keys
from wattworth.valuation.base import Valuation
from wattworth.valuation.engine import value
from wattworth.valuation.metrics import LABELS, Metrics
from wattworth.valuation.power import PowerValuation
from wattworth.version import __version__

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class Appraisal(Result):
    """A project's metrics, yearly table and warnings. What needs further valuations is computed when asked for."""

    project: Project = field(repr=False)
    metrics: Metrics
    warnings: tuple[Caution, ...]
    _valuation: Valuation[Any] = field(repr=False)

    @cached_property
    def years(self) -> "pd.DataFrame":
        """The yearly table, from the first instalment to the last year of life."""
        return self.to_frame()

    @cached_property
    def cases(self) -> dict[str, "Appraisal"]:
        """The appraisal of each of `[cases]`, with this project's loan held."""
        return {name: appraisal_of(each) for name, each in case_valuations(self.project).items()}

    def intervals(self) -> Intervals:
        """Return the output in each interval of the data, for `save` as a table or for `to_frame()`."""
        return intervals_of(self._valuation)

    @cached_property
    def _check(self) -> Check:
        return check(self._valuation)

    @property
    def assumptions(self) -> tuple[Assumption, ...]:
        """The inputs that were left out and matter, each valued at a plausible alternative; the largest first."""
        return self._check.assumptions

    @cached_property
    def cash_flow_npv(self) -> float | None:
        """Beside an annuity or continuous NPV, that of the cash-flow method, if it can value the project."""
        if not isinstance(self.project, PowerProject) or self.project.finance.method == "cash_flow":
            return None
        return other_method.cash_flow_npv(self.project)

    @cached_property
    def break_even_strike(self) -> float | None:
        """The year-1 tariff or strike price at which the NPV is zero, under a scheme that guarantees a price."""
        support = self.project.support if isinstance(self.project, PowerProject) else None
        if support is None or support.scheme not in ("tariff", "sliding_premium", "cfd"):
            return None
        try:
            return seek(self.project, "support.per_mwh", "npv", 0.0).value
        except InputError:  # it pays at any strike, or at none
            return None

    def columns(self) -> Columns:
        with np.errstate(all="ignore"):
            lines = {name: np.asarray(line)[:, 0] + 0.0 for name, line in self._valuation.lines().items()}
        return lines | {name: lines[name].astype(int) for name in ("year", "calendar_year") if name in lines}

    def input_files(self) -> tuple[Path, ...]:
        return self.project.input_files()

    def applicable_metrics(self) -> dict[str, Any]:
        """Return the metrics that apply to this kind of project, None where one does not exist."""
        names = {*self._valuation.metric_names(self.project)}
        names |= {"irr_roots"} if "irr" in names else set()
        return {name: getattr(self.metrics, name) for name in LABELS if name in names}

    def to_dict(self) -> dict[str, Any]:
        return {
            "metrics": plain(self.applicable_metrics()),
            "years": records(self.columns()),
            **self._investment_keys(),
            **self._lender_keys(),
            **warning_keys(self.warnings),
            "assumptions": [each.to_dict() for each in self.assumptions],
            **self._second_opinions(),
            **({"yield": found.to_dict()} if (found := assessment_of(self._valuation)) else {}),
            "inputs": plain(self.project.to_dict(defaults=True)),
            "version": __version__,
        }

    def _investment_keys(self) -> dict[str, Any]:
        valuation = self._valuation
        if not isinstance(valuation, PowerValuation) or not valuation.project.investment.lines:
            return {}
        return {"investment_parts": {key: scalar(amount) for key, amount in valuation.capex.parts.items()}}

    def _lender_keys(self) -> dict[str, Any]:
        found = financing_keys(self._valuation)
        if self.cases:
            found["cases"] = {
                name: {"metrics": plain(case.applicable_metrics()), **warning_keys(case.warnings)}
                for name, case in self.cases.items()
            }
        return found

    def _second_opinions(self) -> dict[str, Any]:
        found: dict[str, Any] = {}
        if together := self._check.together:
            found["assumptions_together"] = {"keys": list(together.keys), "npv": together.npv}
        if self.break_even_strike is not None:
            found["break_even_strike"] = self.break_even_strike
        if self.cash_flow_npv is not None:
            assert isinstance(self.project, PowerProject)
            found |= {"cash_flow_npv": self.cash_flow_npv, "method_difference": other_method.difference(self.project)}
        return found


def appraise(project: ProjectSource) -> Appraisal:
    """Return every metric of one power project or heat option.

    Parameters
    ----------
    project : Project, path or dict
        The project, its file, or the file's content.

    Returns
    -------
    Appraisal
        `metrics`, the yearly table `years`, `warnings`, and the `assumptions` that matter. Money is in the
        project's currency, energy in MWh, prices per MWh, rates are fractions a year, and paybacks are in years.

    Raises
    ------
    InputError
        If the project cannot be valued. It lists every problem.

    Notes
    -----
    `finance.method` chooses how a power project is valued. By the cash-flow method,
    NPV = sum of CF(t) / (1 + r)^t, where operation starts at t = 0 and r is `finance.discount_rate`.
    A heat option is valued by its discounted cost.
    """
    return appraisal_of(value(load(project)))


def appraisal_of(valuation: Valuation[Any]) -> Appraisal:
    """Return the metrics and warnings of a valuation of one scenario."""
    names = valuation.metric_names(valuation.project)
    figures = {name: float(values[0]) for name, values in valuation.metrics(names).items()}
    existing: dict[str, Any] = {name: figure for name, figure in figures.items() if not math.isnan(figure)}
    metrics = Metrics(**existing, irr_roots=valuation.irr_roots())
    warnings = tuple(dict.fromkeys(valuation.cautions(names, single=True)))
    return Appraisal(valuation.project, metrics, warnings, valuation)


def check_of(appraisal: Appraisal) -> Check:
    """Return the check of an appraisal's assumptions."""
    return appraisal._check  # noqa: SLF001


def valuation_of(appraisal: Appraisal) -> Valuation[Any]:
    """Return the valuation behind an appraisal, for pages and workbooks that show its lines."""
    return appraisal._valuation  # noqa: SLF001
