"""The value of one input at which a metric reaches a target."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from wattworth import limits
from wattworth.arrays import FloatArray
from wattworth.errors import InputError
from wattworth.project.base import Project
from wattworth.project.inputs import spell
from wattworth.project.loading import ProjectSource, load
from wattworth.project.quantities import FRACTION, Quantity
from wattworth.studies.appraise import Appraisal, appraise
from wattworth.studies.batch import check_metrics
from wattworth.studies.response import Response, lower_is_better, quantity_at
from wattworth.studies.result import Columns, Result, plain
from wattworth.studies.search import Passage, search
from wattworth.valuation.engine import metric_names
from wattworth.valuation.metrics import LABELS, UNITS, Metrics
from wattworth.version import __version__

# An open range is searched this far, or to a thousand times the present value if that is further.
_FAR = 1e15
_EVEN_POINTS = 41
_NEARBY = 2.0 ** (np.arange(-12, 13) / 4)
_ROUNDING = 1e-14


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
    warnings: tuple[str, ...]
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
            "warnings": list(self.warnings),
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
) -> Solution:
    """Find the value of the dotted `key` at which `metric` equals `target`.

    The search covers all that the key allows, or the range `between` (low, high). Of several solutions the
    nearest to the present value is returned, with a warning; if there is none, an `InputError` says what was
    tried. A list by year is scaled as a whole, and its first value is quoted. A key that takes whole numbers
    gets the one that just meets the target.
    """
    checked = load(project)
    quantity, goal = solve_request(checked, key, metric, target)
    present = checked.get(key)
    shape = present if isinstance(present, tuple) and any(present) else None
    previous = next(filter(None, shape)) if shape else present if isinstance(present, int | float) else None
    response = Response(checked, key, metric, shape)

    def miss(values: FloatArray) -> FloatArray:
        gap = response(values) - goal
        return np.where(np.abs(gap) <= _ROUNDING * abs(goal), 0.0, gap)

    points = _scan_points(quantity, previous, _limits(quantity, key, between))
    misses = miss(points)
    _refuse_if_idle(response, points, misses + goal, previous or 0.0)
    found = search(miss, points, misses, whole=quantity.whole)
    answers = [(_answer(each, metric, previous), each) for each in found if quantity.whole or each.kind != "jump"]
    if not answers:
        raise InputError(_no_solution(response, goal, points, misses + goal, found))

    number = int if quantity.whole else float
    value, passage = min(answers, key=lambda answer: abs(answer[0] - (previous or 0.0)))
    solutions = tuple(number(answer) for answer, _ in answers)
    appraisal = appraise(checked.replace({key: response.cell(number(value))}))
    notes = (*_notes(response, goal, value, passage, solutions), *appraisal.warnings)
    return Solution(key, metric, goal, number(value), solutions, previous, appraisal, notes, response)


def solve_request(project: Project, key: str, metric: str, target: float | str) -> tuple[Quantity, float]:
    """Return the key's quantity and the target as a number."""
    problems: list[str] = []
    try:
        quantity = quantity_at(project, key)
    except InputError as error:
        problems += error.problems
    try:
        if metric not in LABELS or metric == "irr_roots":
            check_metrics([metric], metric_names(project))
        # A bare 8 for a rate is far likelier to mean 8 % than 800 %.
        bare_rate = UNITS[metric] == FRACTION and "%" not in str(target) and metric != "capture_rate"
        allowed = Quantity("Target", UNITS[metric], low=-limits.AMOUNT)
        goal = (replace(allowed, low=-1.0, high=1.0) if bare_rate else allowed).parse_number(target)
    except InputError as error:
        problems += error.problems
    except ValueError as error:
        problems.append(f"The target {metric} = {spell(target)} {error}")
    if problems:
        raise InputError(*problems)
    return quantity, goal


def _limits(quantity: Quantity, key: str, between: Sequence[float | str] | None) -> tuple[float, float] | None:
    if between is None:
        return None
    try:
        ends = quantity.parse_list(between)
    except ValueError as error:
        raise InputError(f"The range of {key}, {spell(between)}, {error}") from None
    if len(ends) != 2 or ends[0] >= ends[1]:
        raise InputError(f"The range of {key}, {spell(between)}, is not LOW:HIGH. Give two ends, the lower first.")
    return ends[0], ends[1]


def _scan_points(quantity: Quantity, previous: float | None, between: tuple[float, float] | None) -> FloatArray:
    """Cover the range evenly and in orders of magnitude, and closely around the present value."""
    far = max(_FAR, 1e3 * abs(previous or 0.0))
    low, high = between or (max(quantity.low, -far), min(quantity.high, far))
    if quantity.whole:
        points = np.arange(math.ceil(low), math.floor(high) + 1.0)
    else:
        magnitudes = np.logspace(-6, 24, 91)
        beside_open_ends = np.array([low, high]) + (high - low) * np.array([[1, -1]]) * np.logspace(-9, -2, 8)[:, None]
        points = np.concatenate(
            [
                [0.0, low, high],
                -magnitudes,
                magnitudes,
                (previous or 0.0) * _NEARBY,
                np.linspace(low, high, _EVEN_POINTS),
                beside_open_ends[:, [quantity.above, quantity.below]].ravel(),
            ]
        )
    return np.unique(points[quantity.allows(points) & (points >= low) & (points <= high)])


def _refuse_if_idle(response: Response, points: FloatArray, values: FloatArray, previous: float) -> None:
    """Refuse a key that no value of is allowed, or on which the metric does not depend."""
    key, metric, faults = response.key, response.metric, response.faults
    if len(faults) == len(points):
        raise faults[min(faults, key=lambda point: abs(point - previous))]
    if np.isnan(values).all():
        reasons = sorted(response.notes, key=response.notes.__getitem__, reverse=True)[:2]
        raise InputError(" ".join([f"There is no solution: {metric} exists at no value of {key}.", *reasons]))
    # Far from the present value, rounding alone can move a metric that the key has no bearing on.
    near = values[~np.isnan(values) & (np.abs(points) <= max(1e3 * abs(previous), _FAR * (not previous)))]
    if len(near) > 1 and np.ptp(near) <= 1e-11 * np.abs(near).max() and len(faults) == np.isnan(values).sum():
        raise InputError(
            f"There is no solution to find: {metric} is {near[0]:,.6g} whatever {key} is, so it does not depend on "
            "it. Choose another key or metric."
        )


def _answer(passage: Passage, metric: str, previous: float | None) -> float:
    if passage.kind == "jump":
        return passage.low if (passage.before < 0) == lower_is_better(metric) else passage.high
    return min(max(previous or 0.0, passage.low), passage.high)


def _no_solution(response: Response, goal: float, points: FloatArray, values: FloatArray, jumps: list[Passage]) -> str:
    key, metric = response.key, response.metric
    allowed = [point for point in points.tolist() if point not in response.faults]
    opening = (
        f"There is no solution: no {key} from {allowed[0]:,.9g} to {allowed[-1]:,.9g} gives {metric} = {spell(goal)}."
    )
    if jumps:
        return f"{opening} At {jumps[0].low:,.6g} it jumps past the target. Look at its course with sweep."
    nearest = np.nanargmin(np.abs(values - goal))
    return (
        f"{opening} The nearest tried is {metric} = {values[nearest]:,.9g}, at {points[nearest]:,.9g}. "
        "Change the target, or another input with --set."
    )


def _notes(
    response: Response, goal: float, value: float, passage: Passage, solutions: Sequence[float]
) -> Iterator[str]:
    key, wanted = response.key, f"{response.metric} = {spell(goal)}"
    if len(solutions) > 1:
        listed = ", ".join(f"{solution:.6g}" for solution in solutions[:8]) + ", ..." * (len(solutions) > 8)
        yield (
            f"There are several solutions: {wanted} at {len(solutions)} values of {key} ({listed}). The one nearest "
            "to the present value is given; choose another with --between."
        )
    if passage.kind == "flat":
        yield f"There are several solutions: every {key} from {passage.low:.6g} to {passage.high:.6g} gives {wanted}."
    if passage.kind == "jump":
        yield (
            f"{key} takes whole numbers, and none gives exactly {wanted}: {passage.low:g} gives "
            f"{goal + passage.before:,.9g} and {passage.high:g} gives {goal + passage.after:,.9g}. "
            f"{value:g} is the one that meets the target."
        )
    if response.shape is not None:
        factor = value / next(filter(None, response.shape))
        yield f"{key} is a list by year. It was scaled as a whole, by {factor:.6g}; its first value is quoted."
