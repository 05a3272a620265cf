"""Runs of a project under chance: inputs, weather years and failures are drawn together, then valued."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wattworth import limits
from wattworth.arrays import FloatArray, IntArray, total
from wattworth.batches.chance.sampling import Sampler, sampler_for, stream
from wattworth.batches.chance.year_draws import YearDraws
from wattworth.batches.evaluation import Tally, valuations
from wattworth.batches.scenarios import Scenarios
from wattworth.errors import InputError
from wattworth.notes import Caution
from wattworth.production.failures.farm import Farm, farm_of
from wattworth.production.failures.outages import Weather, check_effort, output_profile, simulate_outages
from wattworth.project.base import Project
from wattworth.project.power.project import PowerProject
from wattworth.project.schema.inputs import spell
from wattworth.project.schema.keys import substitute
from wattworth.valuation.base import Draws, Valuation
from wattworth.valuation.engine import held_loan
from wattworth.valuation.lending.debt import HeldLoan
from wattworth.valuation.operating.supply import Supply

DEFAULT_SEED = 1

_RUNS_IN_CHUNK = 8192
_FAILURES_IN_CHUNK = 20_000_000  # under a second, so that progress shows and Ctrl-C is heard
_BATTERY_RUNS_IN_CHUNK = 1024  # likewise, since each run may need dispatches of its own
_PILOT_RUNS = 256
_MOST_SITES = 16  # in a larger farm, neighbours in wind speed share an hourly profile


def check_run_options(*, runs: int, seed: int) -> None:
    problems = [
        f"{name} = {spell(value)}: give a whole number from {low} to {high:,}."
        for name, value, low, high in (("runs", runs, 1, limits.RUNS), ("seed", seed, 0, 2**64 - 1))
        if isinstance(value, bool) or not isinstance(value, Integral) or not low <= value <= high
    ]
    if problems:
        raise InputError(*problems)


@dataclass(frozen=True)
class Sample:
    """What decides some runs: each input's chances, (inputs, runs), and the runs' places in the other streams."""

    chances: FloatArray
    weather: range
    failures: range


@dataclass(frozen=True)
class Outcomes:
    """The drawn inputs and the metrics of some runs, and how many of them each warning is true for."""

    inputs: Mapping[str, FloatArray]
    metrics: Mapping[str, FloatArray]
    notes: Counter[Caution]


@dataclass(frozen=True, eq=False)
class Experiment:
    """A project and a seed, with the `loan` that every run holds."""

    project: Project
    seed: int
    sampler: Sampler
    years: YearDraws
    loan: HeldLoan | None

    @classmethod
    def of(cls, project: Project, seed: int) -> "Experiment":
        return cls(project, int(seed), sampler_for(project), YearDraws.of(project), held_loan(project))

    @property
    def data_years(self) -> int:
        """How many years of weather or prices a run draws from."""
        return self.years.count

    @cached_property
    def typical_farm(self) -> Farm | None:
        """The farm in a sample of runs, from which to judge the work."""
        if farm_of(self.project) is None:
            return None
        return farm_of(substitute(self.project, self.sampler.values(self.sample(range(_PILOT_RUNS)).chances)))

    def chunk_size(self, runs: int) -> int:
        """Return how many runs to simulate at a time, or refuse a job that would take hours."""
        trades = isinstance(self.project, PowerProject) and self.project.has_market_battery
        most = _BATTERY_RUNS_IN_CHUNK if trades else _RUNS_IN_CHUNK
        if self.typical_farm is None:
            return most
        check_effort(self.typical_farm, runs)
        return int(np.clip(_FAILURES_IN_CHUNK / (1 + self.typical_farm.failures_per_run()), 1, most))

    def sample(self, runs: range) -> Sample:
        return Sample(self.sampler.chances(self.seed, runs), runs, runs)

    def failure_keys(self, runs: range) -> NDArray[np.uint64]:
        return stream(self.seed, "failures", skip=runs.start).bit_generator.random_raw(len(runs))

    @cached_property
    def _profile(self) -> FloatArray | None:
        """When in each weather year each turbine makes its energy, at the project's own inputs."""
        assert isinstance(self.project, PowerProject)
        sites, wind = [self.project], self.project.energy.wind
        if wind is not None and wind.spread > 0 and wind.turbines > 1:
            drawn = "energy.wind.turbines" in self.sampler.marginals
            count = _MOST_SITES if drawn else min(int(wind.turbines), _MOST_SITES)
            # The middle of each site's share of the turbines, whose winds lie evenly across the spread.
            places = ((np.arange(count) + 0.5) / count - 0.5) * wind.turbines / (wind.turbines - 1)
            scales = wind.speed_scale * (1 + wind.spread * places)
            changes = ({"energy.wind.spread": 0.0, "energy.wind.speed_scale": scale} for scale in scales.tolist())
            sites = [substitute(self.project, change) for change in changes]
        powers = [power for site in sites if (power := Supply(site, Draws()).power_by_hour()) is not None]
        return output_profile(np.array(powers)) if powers else None

    def value(self, sample: Sample, work: Callable[[IntArray, Valuation[Any]], None]) -> dict[str, FloatArray]:
        """Call `work` with the rows and the valuation of each batch of runs, and return the drawn inputs.

        The valuation's `availability` is the share of time run, though its energy follows the hours stopped.
        """
        inputs = self.sampler.values(sample.chances)
        years_vary = self.data_years > 1 or self.years.variation > 0
        year_chances = self.years.chances(self.seed, sample.weather) if years_vary else None
        keys = self.failure_keys(sample.failures)

        def draws(rows: IntArray, batch: Project) -> Draws | None:
            if not isinstance(batch, PowerProject):
                return None
            life, farm = batch.plant.life_years, farm_of(batch)
            years = Draws() if year_chances is None else self.years.draw(year_chances, rows, batch)
            if farm is None:
                return years
            profile, picked = self._profile, years.rows if years.weather_rows is None else years.weather_rows
            if picked is None or profile is None or profile.shape[1] == 1:
                picked = np.zeros((life, 1), dtype=np.int64)
            outages = simulate_outages(farm, keys[rows], None if profile is None else Weather(profile, picked))
            return replace(
                years,
                availability=outages.energy_share,
                repair_cost=outages.repair_cost,
                time_run=total(outages.availability) / life,
            )

        def refuse(row: int, error: InputError) -> None:
            if not inputs:
                raise error
            drawn = ", ".join(f"{key} = {values[row]:.6g}" for key, values in inputs.items())
            opening = f"[uncertainty] drew an impossible project ({drawn}). Bound its distributions with low and high:"
            raise InputError(*(f"{opening} {problem}" for problem in error.problems)) from None

        scenarios = Scenarios(self.project, inputs)
        scenarios.count = len(keys)
        valuations(scenarios, work, draws=draws, on_fault=refuse, loan=self.loan)
        return inputs

    def simulate_runs(self, sample: Sample, metrics: tuple[str, ...]) -> Outcomes:
        tally = Tally(len(sample.failures), metrics)
        return Outcomes(self.value(sample, tally.add), tally.metrics, tally.notes)
