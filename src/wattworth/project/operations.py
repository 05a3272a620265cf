"""Failures, and the crews that repair them."""

from collections.abc import Mapping
from typing import Annotated

from wattworth import limits
from wattworth.arrays import HOURS_PER_YEAR, Number
from wattworth.project import quantities
from wattworth.project.quantities import Growth, Quantity, money
from wattworth.project.table import Entries, Named, Table


class Failure(Table):
    """One kind of failure, for each turbine."""

    per_year: Annotated[
        Number,
        Quantity("Failures a year", "1/year", high=limits.FAILURES_PER_TURBINE_YEAR, help="Of running."),
    ]
    cost: Annotated[Number, money("Cost of a repair")]
    repair_hours: Annotated[Number, Quantity("Repair time", "h", high=HOURS_PER_YEAR)]


class Operations(Table):
    """Repair crews. A plant other than a wind farm fails as one unit."""

    crews: Annotated[Number, Quantity("Repair crews", "", low=1, high=limits.TURBINES, whole=True)] = 1
    travel_hours: Annotated[Number, Quantity("Travel time", "h", high=HOURS_PER_YEAR)] = 0.0
    crew_cost_per_year: Annotated[Number, money("Cost of one crew", "year")] = 0.0
    growth: Annotated[Growth, quantities.growth("Growth of repair and crew costs")] = 0.0
    failures: Annotated[Mapping[str, Failure], Named("Failures", Failure)] = Entries()
