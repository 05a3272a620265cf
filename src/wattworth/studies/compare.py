"""Power projects or heat options side by side."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from wattworth import limits
from wattworth.errors import InputError
from wattworth.project.base import Project
from wattworth.project.loading import ProjectSource, load
from wattworth.project.power import PowerProject
from wattworth.studies.appraise import Appraisal, appraise
from wattworth.studies.axes import read_axes
from wattworth.studies.batch import check_metrics
from wattworth.studies.crossovers import Race, find_crossovers, reached_by
from wattworth.studies.response import lower_is_better
from wattworth.studies.result import Columns, Result, plain
from wattworth.valuation.engine import metric_names
from wattworth.valuation.metrics import LABELS, Metrics
from wattworth.valuation.power import PowerValuation
from wattworth.version import __version__


@dataclass(frozen=True, eq=False)
class Option:
    """One project and its place. Equal figures share a place; one that does not exist has none."""

    name: str
    rank: int | None
    rank_amortised: int | None
    """The place by `lcoe_after_amortisation`."""
    cost_parts: Mapping[str, float]
    """What the LCOE is made of, per MWh."""
    appraisal: Appraisal = field(repr=False)

    @property
    def metrics(self) -> Metrics:
        return self.appraisal.metrics


@dataclass(frozen=True, eq=False)
class Comparison(Result):
    """Power projects ranked by `metric`, the best first. `race` is there if a key was varied."""

    metric: str
    currency: str
    options: tuple[Option, ...]
    race: Race | None
    warnings: tuple[str, ...]

    def columns(self) -> Columns:
        applicable = {name for option in self.options for name in metric_names(option.appraisal.project)}
        places = ("name", "rank", "rank_amortised")
        return {name: [getattr(option, name) for option in self.options] for name in places} | {
            name: [getattr(option.metrics, name) for option in self.options] for name in LABELS if name in applicable
        }

    def input_files(self) -> tuple[Path, ...]:
        return tuple(path for option in self.options for path in option.appraisal.input_files())

    def to_dict(self) -> dict[str, Any]:
        options = [
            {
                "name": option.name,
                "rank": option.rank,
                "rank_amortised": option.rank_amortised,
                "metrics": option.appraisal.applicable_metrics(),
                "cost_parts": option.cost_parts,
                "cumulative_cost": None,  # plants give different amounts of energy, so their totals do not compare
            }
            for option in self.options
        ]
        return {
            "metric": self.metric,
            "currency": self.currency,
            "options": plain(options),
            "crossovers": plain(self.race.records() if self.race else []),
            "warnings": list(self.warnings),
            "version": __version__,
        }


def compare(
    projects: Iterable[ProjectSource],
    *,
    changes: Mapping[str, Any] | None = None,
    metric: str | None = None,
    vary: Mapping[str, Any] | None = None,
) -> Result:
    """Rank power projects, by LCOE unless `metric` says otherwise, or heat options by their cost.

    `changes` are made in every project. `vary` gives one dotted key a range, as `sweep` takes it, in which to
    find where two projects change places. Both pass over a project that lacks the key's table, with a warning.
    """
    loaded = load_options(projects)
    names = _distinct_names(loaded)
    options, notes = _changed(loaded, names, changes or {})
    _check_comparable(options, names)
    if not isinstance(options[0], PowerProject):
        return _compare_heat(options, names)
    return _compare_power(options, names, metric or "lcoe", vary, notes)


def load_options(projects: Iterable[ProjectSource]) -> list[Project]:
    """Load all projects, listing the problems of all."""
    sources = [projects] if isinstance(projects, str | Path | Mapping | Project) else list(projects)
    if not 2 <= len(sources) <= limits.COMPARED_OPTIONS:
        raise InputError(
            f"compare takes 2 to {limits.COMPARED_OPTIONS} projects, not {len(sources)}. "
            "For one use appraise, and for many use fleet."
        )
    options, problems = [], []
    for source in sources:
        try:
            options.append(load(source))
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(*problems)
    return options


def _distinct_names(options: Sequence[Project]) -> list[str]:
    """Tell projects of one name apart by their files, or failing that by their positions."""
    names = [option.name for option in options]
    files = [option._source.name if option._source else None for option in options]
    for marks in (files, range(1, len(names) + 1)):
        uses = Counter(names)
        names = [
            f"{name} ({mark})" if uses[name] > 1 and mark else name for name, mark in zip(names, marks, strict=True)
        ]
    return names


def _changed(options: list[Project], names: list[str], changes: Mapping[str, Any]) -> tuple[list[Project], list[str]]:
    if len({type(option) for option in options}) > 1:
        heat = [name for name, option in zip(names, options, strict=True) if not isinstance(option, PowerProject)]
        raise InputError(f"Heat options ({', '.join(heat)}) cannot be ranked with power projects. Give one kind.")
    reach = {key: reached_by(key, options, names) for key in changes}
    changed = [
        load(option, {key: value for key, value in changes.items() if reach[key][0][place]})
        for place, option in enumerate(options)
    ]
    return changed, [note for _, notes in reach.values() for note in notes]


def _by_value(key: str, options: Sequence[Project], names: Sequence[str]) -> str | None:
    """Say which options have which value of a key, if they differ."""
    holders: dict[Any, list[str]] = {}
    for option, name in zip(options, names, strict=True):
        holders.setdefault(option.get(key), []).append(name)
    return "; ".join(f"{value} in {', '.join(held)}" for value, held in holders.items()) if len(holders) > 1 else None


def _check_comparable(options: Sequence[Project], names: Sequence[str]) -> None:
    if currencies := _by_value("currency", options, names):
        raise InputError(
            f"The projects have different currencies ({currencies}), and nothing is converted. "
            "State all amounts in one currency."
        )


def _compare_heat(options: Sequence[Any], names: Sequence[str]) -> Result:
    from wattworth.studies.heat_comparison import compare_heat

    return compare_heat(options, names=names)


def _compare_power(
    projects: Sequence[Project], names: Sequence[str], metric: str, vary: Mapping[str, Any] | None, notes: list[str]
) -> Comparison:
    for project in projects:
        check_metrics([metric], metric_names(project))
    race = None
    if vary:
        axis, *others = read_axes(projects[0], vary)
        if others:
            raise InputError("compare varies one key at a time. Give one --vary, or use sweep on each project.")
        race = find_crossovers(projects, names, axis, metric)

    appraisals = [appraise(project) for project in projects]
    ranks, amortised = _ranks(appraisals, metric), _ranks(appraisals, "lcoe_after_amortisation")
    options = map(Option, names, ranks, amortised, map(_cost_parts, appraisals), appraisals)
    ranked = tuple(sorted(options, key=lambda option: option.rank or math.inf))
    warnings = (*notes, *(race.warnings if race else ()), *_differences(projects, names), *_own_warnings(ranked))
    return Comparison(metric, projects[0].currency, ranked, race, tuple(dict.fromkeys(warnings)))


def _ranks(appraisals: Sequence[Appraisal], metric: str) -> list[int | None]:
    figures = np.array([getattr(appraisal.metrics, metric) for appraisal in appraisals], dtype=float)
    costs = figures if lower_is_better(metric) else -figures
    return [None if math.isnan(cost) else 1 + int((costs < cost - 1e-12 * abs(cost)).sum()) for cost in costs]


def _cost_parts(appraisal: Appraisal) -> dict[str, float]:
    valuation = appraisal._valuation
    assert isinstance(valuation, PowerValuation)
    with np.errstate(all="ignore"):
        return {name: float(np.ravel(part)[0]) for name, part in valuation.cost_parts().items()}


def _differences(projects: Sequence[Project], names: Sequence[str]) -> Iterator[str]:
    for key in ("finance.method", "finance.discount_rate"):
        if listed := _by_value(key, projects, names):
            yield f"{key} differs ({listed}), and that alone moves the figures. To align it use --set {key}=..."


def _own_warnings(options: Sequence[Option]) -> Iterator[str]:
    holders: dict[str, list[str]] = {}
    for option in options:
        for warning in option.appraisal.warnings:
            holders.setdefault(warning, []).append(option.name)
    return (f"{', '.join(names)}: {warning}" for warning, names in holders.items())
