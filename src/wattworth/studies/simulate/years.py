"""The spread of yearly lines over the runs: the fan chart's figures, and a single year's P90."""

from typing import Any

import numpy as np

from wattworth import limits
from wattworth.arrays import FloatArray, IntArray
from wattworth.studies.runs import Experiment
from wattworth.studies.simulate.summary import P_LEVELS
from wattworth.valuation.base import Valuation

_LINES = ("cash_flow", "cumulative_npv", "energy_mwh", "cost", "cumulative_cost")
_RUNNING_SUMS = ("cumulative_npv", "cumulative_cost")
_YEARS = np.arange(-limits.CONSTRUCTION_YEARS, limits.LIFE_YEARS + 1)


def yearly_levels(experiment: Experiment, runs: int) -> dict[str, FloatArray | IntArray]:
    """Return `year`, and for each line a column for each P-level, as in `cash_flow_p90`.

    Outside its own life a run counts with no flow, and with the running sum at which it ended.
    """
    lines: dict[str, FloatArray] = {}
    used = np.zeros(len(_YEARS), dtype=bool)

    def keep(rows: IntArray, valuation: Valuation[Any]) -> None:
        with np.errstate(all="ignore"):
            table = {name: np.asarray(line) for name, line in valuation.lines().items()}
        first = int(table["year"][0, 0]) - _YEARS[0]
        end = first + len(table["year"])
        used[first:end] = True
        for name in (name for name in _LINES if name in table):
            line = lines.setdefault(name, np.zeros((len(_YEARS), runs)))
            line[first:end, rows] = table[name]
            if name in _RUNNING_SUMS:
                line[end:, rows] = table[name][-1]

    experiment.value(experiment.luck(range(runs)), keep)
    columns: dict[str, FloatArray | IntArray] = {"year": _YEARS[used]}
    for name, line in lines.items():
        levels = np.quantile(line[used], list(P_LEVELS.values()), axis=1)
        columns |= {f"{name}_{level.lower()}": row for level, row in zip(P_LEVELS, levels, strict=True)}
    return columns
