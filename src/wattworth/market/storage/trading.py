"""A battery on the market, alone or beside a plant: what it adds in each year of life, for a batch of scenarios.

The plant is metered before the battery. It sells, and is supported on, what it would sell without one. The battery
buys from it or from the grid at the market price, takes for nothing what would be curtailed, and sells at the market.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from wattworth.arrays import BoolArray, FloatArray, IntArray, Number, keep_freed_memory, total
from wattworth.errors import InputError
from wattworth.market.file_prices import ScaledFile
from wattworth.market.settlement.matching import Match
from wattworth.market.storage.ageing import capacity_share
from wattworth.market.storage.jumps import across_jumps
from wattworth.market.storage.schedule import Battery, Schedule, Site, dispatch
from wattworth.production.blending import is_written, pick
from wattworth.production.combined import AgedOutput
from wattworth.production.keeping import kept
from wattworth.production.lattice import LogAxis, lattice
from wattworth.production.output import Shape
from wattworth.production.record import in_rows
from wattworth.production.years import file_name
from wattworth.project.power.site.grid import Grid
from wattworth.project.power.site.storage import Storage
from wattworth.readers.time.intervals import daily

_STEPS_PER_CAPACITY = 20
_LOG_HOURS_STEP = 0.005
_LOG_ROUND_TRIP_STEP = 0.01
_LOG_ROUND_TRIP_STEP_BESIDE_PLANT = 0.002
_LOG_LEVEL_STEP = 0.005
# Two levels of prices are too far apart if the margin, or the discharge, differs by more than this share.
_MARGIN_JUMP, _DISCHARGE_JUMP = 4e-4, 1e-3
# At a level of zero or less, which a break-even search may try, the battery runs as it would just above zero.
_LEAST_LEVEL = 1e-6


@dataclass(frozen=True)
class _Run:
    """A battery and an output, if any. Prices are the file's times `level`, per unit of its mean if `relative`."""

    matched: Match
    output: Shape | None
    battery: Battery
    level: float
    relative: bool
    export_mw: float
    import_mw: float
    fee: float
    threshold: float

    def schedule(self, row: int, power_mw: FloatArray | None) -> Schedule:
        matched, year = self.matched, self.matched.year(row)
        hours = matched.hours[year] / matched.stretch[row]
        prices = matched.piece_prices[year] * (self.level / matched.mean_price[row] if self.relative else self.level)
        possible = np.zeros(len(hours)) if power_mw is None else np.maximum(power_mw[matched.outputs[year]], 0) * hours
        runs = prices >= self.threshold
        sold = np.minimum(possible, self.export_mw * hours) * runs
        site = Site(
            local_start=matched.local_start[year],
            hours=hours,
            buy=prices + self.fee,
            sell=prices,
            # A plant that stops at a positive price has a running cost, so it does not run for the battery either.
            output_mwh=(possible * runs if self.threshold > 0 else possible) - sold,
            demand_mwh=-sold,
            export_mw=self.export_mw,
            import_mw=self.import_mw,
        )
        return dispatch(site, replace(self.battery, cycles=self.battery.cycles / matched.stretch[row]))

    def power_mw(self) -> FloatArray | None:
        return None if self.output is None else self.output.power_mw()


@kept(lambda run: run.matched)
def _yearly_sums(run: _Run) -> FloatArray:
    """Return the fields of `Trade` for each year of data."""
    power_mw, sums = run.power_mw(), []
    for row in range(len(run.matched.years)):
        done = run.schedule(row, power_mw)
        prices, discharge = done.site.sell / run.level, done.net_discharge_mwh
        added = done.export_mwh - done.import_mwh + done.site.demand_mwh
        sums.append(
            [(added * prices).sum(), done.import_mwh.sum(), discharge.sum(), (discharge * prices).sum(), done.cycles]
        )
    return np.asarray(np.transpose(sums) * run.matched.stretch)


def _trades_differ(one: FloatArray, other: FloatArray) -> BoolArray:
    """Mark the scenarios that two tables of `_yearly_sums` set too far apart, over all years.

    Jumps of the margin can cancel, but each trade that starts adds to the discharge.
    """

    def moved(field: int) -> FloatArray:
        first, second = (total(sums[field].reshape(-1, sums.shape[-1])) for sums in (one, other))
        return np.abs(first - second) / np.maximum(np.abs(first), 1e-300)

    return (moved(0) > _MARGIN_JUMP) | (moved(2) > _DISCHARGE_JUMP)


@dataclass(frozen=True)
class Trade:
    """What a battery does in each year of life: (life or 1, scenarios or 1). Money is per unit of the price level.

    `added_sales` are the site's sales less purchases, less those without the battery, before any import fee.
    """

    added_sales: FloatArray
    import_mwh: FloatArray
    discharge_mwh: FloatArray
    discharge_value: FloatArray
    cycles: FloatArray


@dataclass(frozen=True)
class Trader:
    """A batch's battery on a price `file`. `output` is the plant's, if there is one."""

    storage: Storage
    connection: Grid | None
    file: ScaledFile
    output: AgedOutput | None
    planning: str

    def __post_init__(self) -> None:
        prices = self.file.settlement.matched.price_series
        if daily(prices.hours).mean() > 0.5:
            raise InputError(
                f"{file_name(prices)} has one price a day or fewer, which hides the differences that a battery earns "
                "from. Give market.file prices by the hour or quarter-hour."
            )

    @cached_property
    def grid(self) -> Grid:
        return self.connection or Grid.model_construct()

    @property
    def _threshold(self) -> Number:
        threshold = self.file.market.curtail_below_per_mwh
        return -np.inf if threshold is None or self.output is None else threshold

    @cached_property
    def follows_price(self) -> FloatArray:
        """Whether the level of prices changes the schedule, for each scenario or for all."""
        stops = np.isfinite(self._threshold) & np.not_equal(self._threshold, 0) & (self.connection is not None)
        return np.asarray((self.storage.wear_per_mwh > 0) | (self.grid.import_fee_per_mwh > 0) | stops)

    @property
    def _level(self) -> FloatArray:
        """The factor on the file's prices without their growth, which wear, fee and threshold share."""
        return np.atleast_2d(np.maximum(self.file.price_level * self.file.listed(), _LEAST_LEVEL))

    @property
    def _plant(self) -> AgedOutput | None:
        """With no limits and no fee, the plant makes no difference to the battery."""
        return None if self.connection is None else self.output

    @cached_property
    def _untabled(self) -> BoolArray:
        """Mark the scenarios that get no table, since their margin jumps and their round trip or wear is drawn.

        A trade that just pays by the plan can bring any amount of cash, if the plan counts wear or guesses the prices.
        """
        storage = self.storage
        jumps = (storage.wear_per_mwh > 0) | (self.planning == "forecast")
        return np.asarray(jumps & ~is_written(storage.round_trip, storage.wear_per_mwh) & (self._plant is None))

    @cached_property
    def _per_mw(self) -> BoolArray:
        """Mark the scenarios that are read from a table for 1 MW, by the hours that the battery holds.

        Their sizes are not as people write them, and they meet no limit or plant, so their trade is in proportion.
        """
        storage, grid = self.storage, self.grid
        sizes = storage.power_mw, storage.power_kw, storage.energy_mwh, storage.energy_kwh, storage.hours
        free = np.isinf(grid.export_limit_mw) & np.isinf(grid.import_limit_mw) & (self._plant is None)
        return np.asarray(free & ~self._untabled & ~is_written(*(each for each in sizes if each is not None)))

    @cached_property
    def _settings(self) -> list[Number]:
        storage, grid = self.storage, self.grid
        cycles = np.inf if storage.cycles_per_year is None else storage.cycles_per_year
        sizes = (np.where(self._per_mw, 1.0, each) for each in (storage.rated_mw, storage.size_mwh))
        battery = [*sizes, storage.wear_per_mwh, cycles]
        return [*battery, grid.export_limit_mw, grid.import_limit_mw, grid.import_fee_per_mwh, self._threshold]

    @cached_property
    def _settings_by_scenario(self) -> FloatArray:
        return np.column_stack(np.broadcast_arrays(*map(np.atleast_1d, self._settings)))

    def _run(self, scenario: int, output: Shape | None, left: float, round_trip: float, level: float) -> _Run:
        settings = self._settings_by_scenario
        power, energy, wear, cycles, *site = settings[scenario if len(settings) > 1 else 0].tolist()
        battery = Battery(
            power_mw=power,
            energy_mwh=energy * left,
            round_trip=round_trip,
            wear_per_mwh=wear,
            cycles=cycles,
            planning=self.planning,
        )
        relative = self.file.market.price_per_mwh is not None
        return _Run(self.file.settlement.matched, output, battery, level, relative, *site)

    @cached_property
    def _round_trips(self) -> LogAxis:
        step = _LOG_ROUND_TRIP_STEP if self._plant is None else _LOG_ROUND_TRIP_STEP_BESIDE_PLANT
        return LogAxis(self.storage.round_trip, step, self._untabled)

    def _sums(self, levels: LogAxis, years: int | None) -> FloatArray:
        """Return the fields of `Trade`, by year of data and then of life, per MW where a table by hours is used."""
        plant, storage, per_mw, round_trips = self._plant, self.storage, self._per_mw, self._round_trips

        def run(scenario: int, node: Sequence[int]) -> _Run:
            left, round_trip, level, *rest = node
            shape = None if plant is None else plant.shape(scenario, rest)
            tabled = pick(per_mw, scenario)
            share = math.exp(left * _LOG_HOURS_STEP) if tabled else max(left / _STEPS_PER_CAPACITY, 1e-9)
            return self._run(scenario, shape, share, round_trips.value(round_trip), levels.value(level))

        left = capacity_share(storage, self.file.life_years)
        hours = np.maximum(left * storage.size_mwh / storage.rated_mw, 1e-9)
        positions = [
            np.where(per_mw, np.log(hours) / _LOG_HOURS_STEP, left * _STEPS_PER_CAPACITY),
            round_trips.positions,
            levels.positions,
            *(plant.positions if plant else []),
        ]
        settings = [per_mw.astype(float), *self._settings, *(plant.settings if plant else [])]
        return lattice(run, [np.atleast_2d(each)[:years] for each in positions], settings).mix(_yearly_sums)

    def trade(self, rows: IntArray, *, years: int | None = None) -> Trade:
        """Return the trade in the years of life, or in the first `years`, whose years of data are `rows`."""
        keep_freed_memory()
        level = np.where(self.follows_price, self._level[:years], 1.0)
        # The jumps of several years even out, and beside a plant they are a small part of the revenue.
        step = _LOG_LEVEL_STEP * min(len(self.file.settlement.matched.years), 5)
        if self._plant is not None:
            sums = self._sums(LogAxis(level, 4 * step), years)
        else:
            sums = across_jumps(
                lambda levels: self._sums(LogAxis(levels, step, exact=True), years),
                level,
                step=step,
                exact=self._untabled | is_written(level),
                differ=_trades_differ,
            )
        *amounts, cycles = in_rows(sums, rows[:years])
        sales, bought, discharge, value = (
            each * np.where(self._per_mw, self.storage.rated_mw, 1.0) for each in amounts
        )
        return Trade(sales, bought, discharge, value, cycles)

    def schedule(self, row: int = 0) -> Schedule:
        """Return the first scenario's schedule in year 1 of life, on the year of data `row`.

        Its site's `demand_mwh` is minus what the plant sells, and its `output_mwh` what would be curtailed.
        """
        power_mw, storage = None, self.storage
        if (plant := self.output) is not None:
            power_mw = (
                lattice(plant.shape, plant.positions, plant.settings)
                .first_year()
                .mix(lambda shape: shape.power_mw())[:, 0]
            )
        run = self._run(0, None, 1.0, pick(self.storage.round_trip, 0), float(self._level[0, 0]))
        sized = replace(run.battery, power_mw=pick(storage.rated_mw, 0), energy_mwh=pick(storage.size_mwh, 0))
        return replace(run, battery=sized).schedule(row, power_mw)
