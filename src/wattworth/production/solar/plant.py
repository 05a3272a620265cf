"""A solar farm as one of a project's plants."""

from collections.abc import Callable
from functools import cache, cached_property, partial

import numpy as np

from wattworth.arrays import FloatArray
from wattworth.production.output import Output
from wattworth.production.plant import Plant
from wattworth.production.record import Record
from wattworth.production.solar.farm import Design
from wattworth.production.solar.table import ageing_gain, yearly_mwh


class SolarPlant(Plant):
    """Its capacity is that of its modules."""

    @cached_property
    def design(self) -> Design:
        assert self.energy.solar is not None
        return Design(self.energy.solar)

    @cached_property
    def output(self) -> Output:
        assert self.capacity_mw is not None
        return self.design.output(self.capacity_mw)

    @cached_property
    def record(self) -> Record:
        assert self.capacity_mw is not None
        return Record(self.design.usable.years, yearly_mwh(self.design) * self.capacity_mw, self.output.cautions())

    def ageing_gain(self, life_years: int) -> FloatArray:
        if self.design.solar.degradation_at == "meter" or not np.any(self.degradation):
            return super().ageing_gain(life_years)
        return self._gain_over(life_years)

    @cached_property
    def _gain_over(self) -> Callable[[int], FloatArray]:
        return cache(partial(ageing_gain, self.design, self.degradation))
