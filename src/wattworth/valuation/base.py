"""What every valuation method offers to the studies."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, Generic, TypeVar

import numpy as np

from wattworth.arrays import FloatArray, IntArray, Number
from wattworth.notes import Caution, caution_if
from wattworth.project.base import Project
from wattworth.project.schema.validation import cautions as input_cautions
from wattworth.valuation.metrics import LABELS

P = TypeVar("P", bound=Project)


@dataclass(frozen=True)
class Draws:
    """What chance decided in each run of a simulation, in place of what is expected: (life, runs) arrays.

    `rows` picks one of `Supply.data_years` for each year of life. `weather_rows`, if given, picks the yield
    from `Supply.weather_years`, and `rows` then gives only what a MWh earns. `availability` is the share of the
    year's energy that failures leave, and `repair_cost` is at year-1 prices. `time_run`, one value a run, is the
    share of the time for which the turbines ran. `yield_factors` multiply each year's yield.
    """

    rows: IntArray | None = None
    availability: FloatArray | None = None
    repair_cost: FloatArray | None = None
    weather_rows: IntArray | None = None
    time_run: FloatArray | None = None
    yield_factors: FloatArray | None = None


class Valuation(ABC, Generic[P]):
    """One method applied to a batch of scenarios.

    Each metric is a cached property named as in `Metrics`, so only what is asked for is computed. It has
    one value a scenario, or one for all, and NaN where it does not exist. `cautions` gives the reasons.
    """

    # The most scenarios valued at once: enough to hide the cost of NumPy's calls, few enough for the processor's cache.
    chunk: ClassVar[int] = 2048

    def __init__(self, project: P, draws: Draws | None = None) -> None:
        self.project = project
        self.draws = draws or Draws()
        self._metrics: dict[str, FloatArray] = {}

    @classmethod
    def chunk_for(cls, project: P) -> int:
        """Return how many of the project's scenarios to value at once."""
        return cls.chunk

    @classmethod
    @abstractmethod
    def metric_names(cls, project: P) -> tuple[str, ...]:
        """Return the metrics that apply to the project, `irr_roots` aside."""

    @abstractmethod
    def lines(self) -> dict[str, Number]:
        """Return the yearly table: `year` first, and each line of shape (rows, scenarios or 1)."""

    def irr_roots(self) -> tuple[float, ...]:
        """Return every rate at which the first scenario's NPV is zero."""
        return ()

    def metric(self, name: str) -> FloatArray:
        """Return a metric as a 1-D array, with NaN where it does not exist."""
        if name not in self._metrics:
            self._metrics[name] = self._computed(name)
        return self._metrics[name]

    def metrics(self, names: Sequence[str]) -> dict[str, FloatArray]:
        """Return several metrics. A method may be quicker at some of them together."""
        return {name: self.metric(name) for name in names}

    def _computed(self, name: str) -> FloatArray:
        with np.errstate(all="ignore"):
            values = np.array(getattr(self, name), dtype=float, ndmin=1, copy=None)
        if values.size == 1 and math.isfinite(values.item()):
            return values
        finite = np.isfinite(values)
        return values if finite.all() else np.where(finite, values, np.nan)

    def data_cautions(self) -> Iterable[Caution]:
        """Return the warnings about what the project's data files hold, and what is made of them."""
        return ()

    def explain(self, metric: str, *, single: bool) -> Iterable[Caution]:
        """Return why a metric is missing or needs care. A `single` appraisal's warnings may quote its figures."""
        return ()

    @cached_property
    def _input_cautions(self) -> tuple[Caution, ...]:
        return (*self.data_cautions(), *input_cautions(self.project))

    def cautions(self, metrics: Iterable[str] = (), *, single: bool = False) -> list[Caution]:
        """Return the warnings about the inputs and about `metrics`. No value goes missing without one."""
        with np.errstate(all="ignore"):
            found = list(self._input_cautions)
            for name in metrics:
                unexplained = np.isnan(self.metric(name))
                for reason in self.explain(name, single=single):
                    found.append(reason)
                    unexplained = unexplained & ~np.asarray(reason.where)
                found += caution_if(unexplained, "no_figure", f"{LABELS[name]} cannot be computed from these inputs.")
        return found
