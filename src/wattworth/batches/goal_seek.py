"""The search for the values of one input at which a metric reaches a goal."""

import math
from dataclasses import dataclass, replace

import numpy as np

from wattworth.arrays import FloatArray
from wattworth.batches.loan_notes import loan_notes
from wattworth.batches.response import Response, lower_is_better, quantity_at
from wattworth.batches.search import Passage, search
from wattworth.errors import InputError
from wattworth.project.base import Project
from wattworth.project.schema.inputs import spell
from wattworth.project.schema.quantities import Quantity
from wattworth.valuation.engine import held_loan

# An open range is searched this far, or to a thousand times the present value if that is further.
_FAR = 1e15
_EVEN_POINTS = 41
_NEARBY = 2.0 ** (np.arange(-12, 13) / 4)
_ROUNDING = 1e-14
# A battery's trades start and stop one by one as these change, so its figures move in small steps.
_DECIDE_TRADES = ("storage.round_trip", "storage.wear_per_mwh", "grid.import_fee_per_mwh")
_TRY_OTHERS = " Change the target, or another input with --set."


class _NoSolutionError(InputError):
    """No value that was tried reaches the target."""


class _IdleError(_NoSolutionError):
    """The metric is the same, or missing, at every value that the key allows."""


@dataclass(frozen=True)
class Found:
    """All `solutions`, ascending. `value`, found in `passage`, is the nearest to `previous`, the project's own."""

    value: float
    passage: Passage
    solutions: tuple[float, ...]
    previous: float | None
    response: Response


def seek(
    project: Project,
    key: str,
    metric: str,
    goal: float,
    *,
    between: tuple[float, float] | None = None,
    hold_debt: bool = False,
) -> Found:
    """Find where `metric` equals `goal`, or raise an `InputError` that says what was tried."""
    quantity, present = quantity_at(project, key), project.get(key)
    shape = present if isinstance(present, tuple) and any(present) else None
    previous = next(filter(None, shape)) if shape else present if isinstance(present, int | float) else None
    response = Response(project, key, metric, shape, held_loan(project) if hold_debt else None)
    try:
        answers = _answers(response, goal, quantity, previous, between)
    except _NoSolutionError as error:
        tried = [response.cell(point) for point in _scan_points(quantity, previous, None).tolist()]
        remarks = loan_notes(project, {key: tried}, [metric], hold_debt=hold_debt)
        raise InputError(" ".join([*error.problems, *remarks])) from None
    number = int if quantity.whole else float
    nearest, passage = min(answers, key=lambda answer: abs(answer[0] - (previous or 0.0)))
    return Found(number(nearest), passage, tuple(number(answer) for answer, _ in answers), previous, response)


def _answers(
    response: Response, goal: float, quantity: Quantity, previous: float | None, between: tuple[float, float] | None
) -> list[tuple[float, Passage]]:
    """Return each solution with its passage. If a range holds none, the error says what lies outside it."""
    response = replace(response, faults={}, notes={})

    def miss(values: FloatArray) -> FloatArray:
        gap = response(values) - goal
        return np.where(np.abs(gap) <= _ROUNDING * abs(goal), 0.0, gap)

    points = _scan_points(quantity, previous, between)
    if not len(points):
        raise InputError(f"The range of {response.key} holds no value that it allows. Widen --between.")
    misses = miss(points)
    values = misses + goal
    if len(response.faults) == len(points):
        raise response.faults[min(response.faults, key=lambda point: abs(point - (previous or 0.0)))]
    if between is None:
        _refuse_if_idle(response, points, values, previous or 0.0)
    found = search(miss, points, misses, whole=quantity.whole)
    in_steps = quantity.whole or response.key in _DECIDE_TRADES
    passed = (each for each in found if in_steps or each.kind != "jump")
    if answers := [(_answer(each, response.metric, previous), each) for each in passed]:
        return answers
    reason = _no_solution(response, goal, points, values, found)
    if between is None:
        raise _NoSolutionError(reason if found else reason + _TRY_OTHERS)
    try:
        outside = _answers(response, goal, quantity, previous, None)
    except _IdleError:
        raise
    except _NoSolutionError:
        raise _NoSolutionError(f"{reason} There is none outside that range either.{_TRY_OTHERS}") from None
    nearest = min((answer for answer, _ in outside), key=lambda answer: abs(answer - sum(between) / 2))
    raise _NoSolutionError(f"{reason} There is one at {nearest:,.6g}: widen --between, or leave it out.")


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
    """Refuse a key on which the metric does not depend, judging by a scan of all that the key allows."""
    key, metric, faults = response.key, response.metric, response.faults
    if np.isnan(values).all():
        reasons = sorted(response.notes, key=response.notes.__getitem__, reverse=True)[:2]
        raise _IdleError(" ".join([f"There is no solution: {metric} exists at no value of {key}.", *reasons]))
    # Far from the present value, rounding alone can move a metric that the key has no bearing on.
    near = values[~np.isnan(values) & (np.abs(points) <= max(1e3 * abs(previous), _FAR * (not previous)))]
    if len(near) > 1 and _is_constant(near) and len(faults) == np.isnan(values).sum():
        raise _IdleError(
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
    if np.isnan(values).all():
        return f"{opening} In that range {metric} does not exist."
    nearest = np.nanargmin(np.abs(values - goal))
    if len(allowed) > 1 and _is_constant(values):
        return f"{opening} In that range {metric} stays at {values[nearest]:,.9g}."
    return f"{opening} The nearest tried is {metric} = {values[nearest]:,.9g}, at {points[nearest]:,.9g}."


def _is_constant(values: FloatArray) -> bool:
    return bool(np.nanmax(values) - np.nanmin(values) <= 1e-11 * np.nanmax(np.abs(values)))
