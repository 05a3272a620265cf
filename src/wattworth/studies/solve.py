"""The value of one input at which a metric reaches a target."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from wattworth.batches.axes import unpaid_size
from wattworth.batches.goal_seek import Found, seek
from wattworth.batches.loan_notes import loan_notes
from wattworth.batches.response import Response, metric_target, quantity_at, read_range
from wattworth.errors import InputError
from wattworth.notes import Caution
from wattworth.project.base import Project
from wattworth.project.loading import ProjectSource, load
from wattworth.project.schema.inputs import spell
from wattworth.project.schema.quantities import Quantity
from wattworth.results import Columns, Result, plain, warning_keys
from wattworth.studies.appraise.study import Appraisal, appraisal_of
from wattworth.valuation.engine import metric_names, value
from wattworth.valuation.metrics import Metrics
from wattworth.version import __version__


@dataclass(frozen=True, eq=False)
class Solution(Result):
    """The `value` of `key` at which `metric` is `target`, and the appraisal of the project with that value."""

    key: str
    metric: str
    target: float
    value: float
    solutions: tuple[float, ...]
    """Every value found, ascending. `value` is the nearest to `previous`."""
    previous: float | None
    """The value before solving, if it was a number."""
    appraisal: Appraisal = field(repr=False)
    warnings: tuple[Caution, ...]
    _response: Response = field(repr=False)

    @property
    def metrics(self) -> Metrics:
        return self.appraisal.metrics

    @property
    def project(self) -> Project:
        return self.appraisal.project

    def columns(self) -> Columns:
        metrics = self.appraisal.applicable_metrics()
        return {self.key: [self.value]} | {name: [metrics[name]] for name in metrics if name != "irr_roots"}

    def input_files(self) -> tuple[Path, ...]:
        return self.project.input_files()

    def to_dict(self) -> dict[str, Any]:
        return {
            "key": self.key,
            "value": plain(self.value),
            "solutions": plain(self.solutions),
            "target": {self.metric: self.target},
            "metrics": plain(self.appraisal.applicable_metrics()),
            **warning_keys(self.warnings),
            "inputs": plain(self.project.to_dict(defaults=True)),
            "version": __version__,
        }


def solve(
    project: ProjectSource,
    key: str,
    *,
    metric: str = "npv",
    target: float | str = 0.0,
    between: Sequence[float | str] | None = None,
    hold_debt: bool = False,
) -> Solution:
    """Find the value of one input at which a metric reaches a target.

    Parameters
    ----------
    project : Project, path or dict
        The project, its file, or the file's content.
    key : str
        The dotted key to solve for. A list by year is scaled as a whole, and its first value is quoted. A key that
        takes whole numbers gets the one that just meets the target.
    metric : str, default "npv"
        A name in `Metrics`.
    target : float or str, default 0
        In the metric's unit. A rate is a fraction, or text such as "8%".
    between : (low, high), optional
        The range to search, in the key's unit. By default, all that the key allows.
    hold_debt : bool, default False
        Keep the loan of the project as given. Otherwise it is sized anew for each value.

    Returns
    -------
    Solution
        The value, in the key's unit, and the appraisal with it. Of several solutions it is the nearest to the
        present value, with a warning.

    Raises
    ------
    InputError
        If there is no solution. It says what was tried.

    Notes
    -----
    The range is scanned evenly and in orders of magnitude, and each crossing of the target is refined.
    """
    checked = load(project)
    quantity, goal = solve_request(checked, key, metric, target)
    found = seek(
        checked,
        key,
        metric,
        goal,
        between=None if between is None else read_range(quantity, key, between),
        hold_debt=hold_debt,
    )
    response = found.response
    cell = response.cell(found.value)
    appraisal = appraisal_of(value(checked.replace({key: cell}), loan=response.loan))
    warnings = (
        *_cautions(found, goal),
        *unpaid_size(checked, [key]),
        *loan_notes(checked, {key: [cell]}, metric_names(checked), hold_debt=hold_debt),
        *appraisal.warnings,
    )
    return Solution(key, metric, goal, found.value, found.solutions, found.previous, appraisal, warnings, response)


def response_of(solution: Solution) -> Response:
    """Return the metric as a function of the key that was solved for."""
    return solution._response  # noqa: SLF001


def solve_request(project: Project, key: str, metric: str, target: float | str) -> tuple[Quantity, float]:
    """Return the key's quantity and the target as a number."""
    problems: list[str] = []
    try:
        quantity = quantity_at(project, key)
    except InputError as error:
        problems += error.problems
    try:
        goal = metric_target(project, metric, target)
    except InputError as error:
        problems += error.problems
    if problems:
        raise InputError(*problems)
    return quantity, goal


def _cautions(found: Found, goal: float) -> Iterator[Caution]:
    response, passage, solutions = found.response, found.passage, found.solutions
    key, wanted = response.key, f"{response.metric} = {spell(goal)}"
    if len(solutions) > 1:
        listed = ", ".join(f"{solution:.6g}" for solution in solutions[:8]) + (", ..." if len(solutions) > 8 else "")
        yield Caution(
            "several_solutions",
            f"There are several solutions: {wanted} at {len(solutions)} values of {key} ({listed}). The one nearest "
            "to the present value is given; choose another with --between.",
        )
    if passage.kind == "flat":
        yield Caution(
            "several_solutions",
            f"There are several solutions: every {key} from {passage.low:.6g} to {passage.high:.6g} gives {wanted}.",
        )
    if passage.kind == "jump" and not isinstance(found.value, int):
        yield Caution(
            "no_exact_solution",
            f"No {key} gives exactly {wanted}: one of the battery's trades starts or stops there, and it steps from "
            f"{goal + passage.before:,.6g} to {goal + passage.after:,.6g}. The side that meets the target is given.",
        )
    elif passage.kind == "jump":
        yield Caution(
            "no_exact_solution",
            f"{key} takes whole numbers, and none gives exactly {wanted}: {passage.low:g} gives "
            f"{goal + passage.before:,.9g} and {passage.high:g} gives {goal + passage.after:,.9g}. "
            f"{found.value:g} is the one that meets the target.",
        )
    if response.shape is not None:
        factor = found.value / next(filter(None, response.shape))
        yield Caution(
            "list_scaled",
            f"{key} is a list by year. It was scaled as a whole, by {factor:.6g}; its first value is quoted.",
        )
