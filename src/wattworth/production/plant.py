"""What every source of electricity tells a valuation, and which kind of plant each key under [energy] makes."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path
from pkgutil import resolve_name
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from wattworth.arrays import HOURS_PER_YEAR, FloatArray, Number
from wattworth.errors import InputError
from wattworth.finance.clock import Clock, Line
from wattworth.notes import Caution
from wattworth.production.record import Record
from wattworth.project.power.energy import Energy
from wattworth.project.schema.keys import flatten, to_data
from wattworth.readers.files.sources import fingerprint

if TYPE_CHECKING:
    from wattworth.production.output import Output

# Each kind is imported only for a project that has it, so that a plain one starts quickly.
_KINDS = {
    "full_load_hours": "wattworth.production.plant:StatedPlant",
    "capacity_factor": "wattworth.production.plant:StatedPlant",
    "annual_mwh": "wattworth.production.plant:StatedPlant",
    "wind": "wattworth.production.wind.plant:WindPlant",
    "solar": "wattworth.production.solar.plant:SolarPlant",
    "series": "wattworth.production.metered:MeteredPlant",
}


@dataclass(frozen=True, eq=False)
class Plant:
    """One source of electricity, before curtailment, degradation, failures and own use.

    Its yield is its `record` if it `has_record`, and else its `stated_mwh`.
    """

    energy: Energy
    stated_capacity_mw: Number | None = None
    degradation: Number = 0.0
    cost_per_kw: Number | None = None
    has_record: ClassVar[bool] = True

    @cached_property
    def capacity_mw(self) -> Number | None:
        return self.stated_capacity_mw

    @cached_property
    def output(self) -> "Output | None":
        """The output by interval; None without time stamps."""
        return None

    @cached_property
    def record(self) -> Record | None:
        """The yield in each year of the data."""
        return None if self.output is None else self.output.record()

    def stated_mwh(self, clock: Clock) -> Line:
        """Return the yield that is given by year of life, not by year of data."""
        return 0.0

    def ageing_gain(self, life_years: int) -> FloatArray:
        """Return the factor on top of plain degradation: (life or 1, scenarios or 1)."""
        return np.ones((1, 1))

    def ageing(self, clock: Clock, life_years: int) -> Line:
        """Return the share of the new plant's yield that is left."""
        left, gain = clock.escalate(1.0, -self.degradation), self.ageing_gain(life_years)
        return left if (gain == 1).all() else left * clock.staircase(gain)

    def cautions(self) -> tuple[Caution, ...]:
        """Return the warnings about the plant and its data."""
        if self.output is not None:
            return self.output.cautions()
        return () if self.record is None else self.record.warnings


class StatedPlant(Plant):
    """Output given as full-load hours, a capacity factor or MWh a year."""

    has_record = False

    def stated_mwh(self, clock: Clock) -> Line:
        energy, capacity_mw = self.energy, self.capacity_mw
        if energy.annual_mwh is not None:
            return clock.escalate(energy.annual_mwh, 0.0)
        assert capacity_mw is not None
        if energy.full_load_hours is not None:
            return clock.escalate(energy.full_load_hours, 0.0) * capacity_mw
        assert energy.capacity_factor is not None
        return clock.escalate(energy.capacity_factor, 0.0) * HOURS_PER_YEAR * capacity_mw


def plants_of(energy: Energy, capacity_mw: Number | None, degradation: Number = 0.0) -> Sequence[Plant]:
    """Return a plant for each source under [energy]. The project's size and degradation serve where it has none.

    Plants that read files are kept with their work, since a change of a price or a cost leaves them as they are.
    """
    state = _state(energy, capacity_mw, degradation)
    kept = [] if state is None else _kept_plants(state)
    if not kept:
        kept[:] = _new_plants(energy, capacity_mw, degradation)
    return tuple(kept)


def _state(energy: Energy, *numbers: Number | None) -> Hashable | None:
    """Return all that decides the plants: the inputs, and the state of their files. None for a batch or no files."""
    tree = to_data(energy)
    values = [*(value for _, value in flatten(tree)), *numbers]
    paths = [value for value in values if isinstance(value, Path)]
    if not paths or any(isinstance(value, np.ndarray) for value in values):
        return None
    try:
        return repr((tree, numbers)), *map(fingerprint, paths)
    except InputError:  # the file's reader words it
        return None


@lru_cache(maxsize=32)
def _kept_plants(_: Hashable) -> list[Plant]:
    return []


def _new_plants(energy: Energy, capacity_mw: Number | None, degradation: Number) -> list[Plant]:
    def own(source: object, name: str, otherwise: Number | None) -> Number | None:
        value: Number | None = getattr(source, name, None)
        return otherwise if value is None else value

    return [
        resolve_name(kind)(
            energy,
            own(source, "size_mw", capacity_mw),
            own(source, "degradation", degradation),
            own(source, "cost_per_kw", None),
        )
        for key, kind in _KINDS.items()
        if (source := getattr(energy, key)) is not None
    ]
