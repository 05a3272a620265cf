"""A project's output, availability and prices by year of life: where production and the market meet."""

from functools import cached_property

import numpy as np

from wattworth.arrays import HOURS_PER_YEAR, FloatArray, IntArray, Number
from wattworth.finance.clock import Clock, Line
from wattworth.market.prices import Prices, yearly_prices
from wattworth.notes import Note, note_if, refuse_if
from wattworth.production.availability import ROUGH, expected_service
from wattworth.production.record import Record, record_rows
from wattworth.project.power import PowerProject
from wattworth.valuation.base import Draws


class Supply:
    def __init__(self, project: PowerProject, draws: Draws) -> None:
        self.project = project
        self.draws = draws
        self.notes: list[Note] = []

    @cached_property
    def capacity_mw(self) -> Number | None:
        given, wind = self.project.plant.capacity_mw, self.project.energy.wind
        if wind is None:
            return given
        from wattworth.production.wind import wind_capacity_mw

        derived = wind_capacity_mw(wind)
        if given is not None:
            refuse_if(
                abs(given - derived) > 1e-6 * derived,
                "plant.capacity_mw differs from energy.wind.turbines times the turbine's rating. "
                "Remove it: a wind farm's capacity is derived.",
            )
        return derived

    @cached_property
    def record(self) -> Record | None:
        """The yield by year of data, for a project whose energy comes from weather or a series."""
        wind = self.project.energy.wind
        if wind is None:
            return None
        from wattworth.production.wind import wind_record

        record = wind_record(wind)
        self.notes.extend(Note(text) for text in record.warnings)
        return record

    @cached_property
    def rows(self) -> IntArray:
        """The row of the record that stands for each year of life: (life, scenarios or 1)."""
        if self.draws.rows is not None:
            return self.draws.rows
        plant = self.project.plant
        return record_rows(self.record.years if self.record else (), plant.life_years, plant.first_year)[:, None]

    def by_life_year(self, by_data_year: FloatArray) -> FloatArray:
        """Lay a (data years, scenarios or 1) array on the years of life."""
        return by_data_year if len(by_data_year) == 1 else np.take_along_axis(by_data_year, self.rows, axis=0)

    def gross_mwh(self, clock: Clock) -> Line:
        """Return the yearly output before degradation, failures and own use."""
        if self.record is not None:
            return clock.staircase(self.by_life_year(self.record.gross_mwh))
        energy, capacity = self.project.energy, self.capacity_mw
        if energy.full_load_hours is not None:
            return clock.course(energy.full_load_hours, 0.0) * capacity
        if energy.capacity_factor is not None:
            return clock.course(energy.capacity_factor, 0.0) * HOURS_PER_YEAR * capacity
        assert energy.annual_mwh is not None
        return clock.course(energy.annual_mwh, 0.0)

    def prices(self, clock: Clock) -> Prices:
        return yearly_prices(self.project, clock)

    @cached_property
    def service(self) -> tuple[FloatArray, FloatArray] | None:
        """Availability and repair cost at year-1 prices, each (life or 1, scenarios or 1); None if nothing fails."""
        operations, wind = self.project.operations, self.project.energy.wind
        if operations is None or not operations.failures:
            return None
        if self.draws.availability is not None and self.draws.repair_cost is not None:
            return self.draws.availability, self.draws.repair_cost
        expected = expected_service(
            wind.turbines if wind else 1,
            operations.crews,
            operations.travel_hours,
            [(kind.per_year, kind.cost, kind.repair_hours) for kind in operations.failures.values()],
            years=self.project.plant.life_years,
        )
        self.notes.extend(note_if(expected.rough, ROUGH))
        return np.atleast_2d(expected.availability), np.atleast_2d(expected.repair_cost_per_year)
