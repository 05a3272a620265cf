"""Appraising many scenarios of a project at once. Every study that varies inputs goes through here."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np

from wattworth.arrays import FloatArray, IntArray, Mask, keep_freed_memory
from wattworth.batches.scenarios import Group, Scenarios
from wattworth.errors import InputError, suggest
from wattworth.notes import Caution, ScenarioError
from wattworth.project.base import Project
from wattworth.project.loading import ProjectSource, load
from wattworth.results import Columns, Result, plain, warning_keys
from wattworth.valuation.base import Draws, Valuation
from wattworth.valuation.engine import method_of, metric_names, value
from wattworth.valuation.lending.debt import HeldLoan
from wattworth.valuation.metrics import LABELS

# Called with the rows of a batch and the batch itself.
DrawsFor: TypeAlias = Callable[[IntArray, Project], Draws | None]
OnFault: TypeAlias = Callable[[int, InputError], None]

LOAN_METRICS = (
    *("equity_npv", "equity_irr", "min_dscr", "min_dscr_after_tax"),
    *("debt_amount", "gearing", "average_dscr", "llcr", "plcr"),
)
_WHY_NOT = {
    "irr_roots": "is a list, which only a single appraisal gives. Ask for irr.",
    **dict.fromkeys(LOAN_METRICS, "needs a loan. Add [debt]."),
    **dict.fromkeys(("availability", "repair_cost"), "needs failures. Add [operations.failures]."),
}


@dataclass(frozen=True, eq=False)
class Batch(Result, Mapping[str, FloatArray]):
    """Metrics by name, each with one value a scenario, and NaN where it does not exist."""

    _metrics: Mapping[str, FloatArray]
    warnings: tuple[Caution, ...]

    def __getitem__(self, metric: str) -> FloatArray:
        return self._metrics[metric]

    def __iter__(self) -> Iterator[str]:
        return iter(self._metrics)

    def __len__(self) -> int:
        return len(self._metrics)

    def columns(self) -> Columns:
        return self._metrics

    def to_dict(self) -> dict[str, Any]:
        return {"metrics": plain(self._metrics), **warning_keys(self.warnings)}


def check_metrics(names: Iterable[str], available: Iterable[str]) -> tuple[str, ...]:
    """Return the names without repeats, or refuse those that are not `available`."""
    asked, known = tuple(dict.fromkeys([names] if isinstance(names, str) else names)), tuple(available)
    problems = [
        f"The metric {name} {_WHY_NOT.get(name, 'does not apply to this project. ' + suggest('', known, most=30))}"
        if name in LABELS
        else f"The metric {name} is not known. {suggest(name, known, most=30)}"
        for name in asked
        if name not in known
    ]
    if problems:
        raise InputError(*problems)
    return asked


def _raise_for(count: int) -> OnFault:
    def on_fault(row: int, error: InputError) -> None:
        place = f"Scenario {row + 1} of {count}: " if count > 1 else ""
        raise InputError(*(place + problem for problem in error.problems)) from None

    return on_fault


def valuations(
    scenarios: Scenarios,
    work: Callable[[IntArray, Valuation[Any]], None],
    *,
    draws: DrawsFor | None = None,
    on_fault: OnFault | None = None,
    loan: HeldLoan | None = None,
) -> None:
    """Call `work` with each batch's rows and valuation. A faulty row is an error, or goes to `on_fault`."""
    keep_freed_memory()
    report = on_fault or _raise_for(scenarios.count)

    def explain(rows: Iterable[int]) -> None:
        for row in map(int, rows):
            try:
                scenarios.project_at(row)
                raise AssertionError(f"Row {row} is refused in a batch, but not by itself.")
            except InputError as error:
                report(row, error)

    def run(group: Group, rows: IntArray) -> None:
        while len(rows):
            batch, faulty = group.batch(rows)
            if faulty.any():
                explain(rows[faulty])
            else:
                try:
                    work(rows, value(batch, draws(rows, batch) if draws else None, loan=loan))
                    return
                except InputError as error:
                    if on_fault is None and not isinstance(error, ScenarioError):
                        raise
                    faulty |= error.where if isinstance(error, ScenarioError) else True
                    for row in rows[faulty].tolist():
                        report(row, error)
            rows = rows[~faulty]

    for group in scenarios.groups():
        if group.template is None:
            explain(group.rows)
            continue
        for rows in group.chunks(method_of(group.template).chunk_for(group.template)):
            run(group, rows)


@dataclass
class Tally:
    """Collects the metrics of batches as they are valued, and counts the scenarios behind each warning."""

    count: int
    names: tuple[str, ...] | None
    metrics: dict[str, FloatArray] = field(default_factory=dict)
    notes: Counter[Caution] = field(default_factory=Counter)
    applicable: dict[str, None] = field(default_factory=dict)

    def add(self, rows: IntArray, valuation: Valuation[Any]) -> None:
        available = valuation.metric_names(valuation.project)
        self.applicable.update(dict.fromkeys(available))
        for name in available if self.names is None else self.names:
            if name not in self.metrics:
                self.metrics[name] = np.full(self.count, np.nan)
            if name in available:
                self.metrics[name][rows] = valuation.metric(name)
            else:
                self.notes[not_applicable(name)] += len(rows)
        for caution, where in self.cautions(valuation).items():
            self.notes[caution] += int(np.count_nonzero(where)) if np.size(where) > 1 else len(rows)

    def cautions(self, valuation: Valuation[Any]) -> dict[Caution, Mask]:
        """Return each warning about a batch's inputs and collected metrics once, with the scenarios it is true for."""
        available = valuation.metric_names(valuation.project)
        names = available if self.names is None else [name for name in self.names if name in available]
        masks: dict[Caution, Mask] = {}
        for caution in valuation.cautions(names):
            bare = Caution(caution.code, caution)  # its mask means nothing outside this batch
            masks[bare] = masks.get(bare, False) | caution.where
        return masks


def not_applicable(metric: str) -> Caution:
    return Caution("metric_does_not_apply", f"The metric {metric} does not apply.")


def counted_warnings(notes: Mapping[Caution, int], count: int, noun: str = "scenarios") -> tuple[Caution, ...]:
    """Word each warning with the number of scenarios that it is true for, unless that is all of them."""
    return tuple(
        each if n >= count else each.reworded(f"In {n:,} of {count:,} {noun}: {each}") for each, n in notes.items()
    )


def evaluate(
    project: Project,
    changes: Mapping[str, Any],
    metrics: Iterable[str] | None = None,
    *,
    draws: DrawsFor | None = None,
    on_fault: OnFault | None = None,
    loan: HeldLoan | None = None,
) -> Tally:
    """Value all scenarios. Rows that go to `on_fault` keep NaN in every metric."""
    scenarios = Scenarios(project, changes)
    known = {*LABELS} - {"irr_roots"}
    names = None if metrics is None else tuple(dict.fromkeys([metrics] if isinstance(metrics, str) else metrics))
    if names is not None and not known.issuperset(names):
        check_metrics(names, metric_names(project))
    tally = Tally(scenarios.count, names)
    valuations(scenarios, tally.add, draws=draws, on_fault=on_fault, loan=loan)
    return tally


def appraise_many(project: ProjectSource, changes: Mapping[str, Any], metrics: Iterable[str] | None = None) -> Batch:
    """Appraise many scenarios of a project at once. Each gets exactly the figures that `appraise` would give it.

    Parameters
    ----------
    project : Project, path or mapping
        The project, its file, or the file's tables.
    changes : mapping
        For each dotted key, an array with one value a scenario, or a single value for all. Units are those of the
        project file; rates and shares are fractions.
    metrics : iterable of str, optional
        The metrics to compute. By default, all that apply.

    Returns
    -------
    Batch
        An array for each metric, in its unit in `Metrics`, with NaN where it does not exist. Each of the `warnings`
        says for how many scenarios it is true.

    See Also
    --------
    appraise : One scenario, and the methods.
    """
    tally = evaluate(load(project), changes, metrics)
    check_metrics(tally.metrics, tally.applicable)
    return Batch(tally.metrics, counted_warnings(tally.notes, tally.count))
