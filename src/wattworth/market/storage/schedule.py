"""What a battery does in each interval at a site with output, demand, prices and a connection."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wattworth.arrays import FloatArray, IntArray, Number
from wattworth.errors import InputError
from wattworth.market.storage import kernel
from wattworth.readers.time.stamps import Times


@dataclass(frozen=True, kw_only=True, eq=False)
class Site:
    """Intervals in order, usually a year's. Each amount is an array by interval, or one number for all.

    `output_mwh` may be curtailed, and `demand_mwh` must be met; output that must be taken is a negative demand.
    `buy` and `sell` are per MWh. `local_start` is on the clock whose days the battery plans.
    """

    local_start: Times
    hours: FloatArray
    buy: Number
    sell: Number
    output_mwh: Number = 0.0
    demand_mwh: Number = 0.0
    export_mw: float = math.inf
    import_mw: float = math.inf


@dataclass(frozen=True, kw_only=True)
class Battery:
    """`cycles` is the most that is drawn from the store over all of a site's intervals, in units of `energy_mwh`."""

    power_mw: float
    energy_mwh: float
    round_trip: float = 0.88
    wear_per_mwh: float = 0.0
    cycles: float = math.inf
    planning: str = "perfect"


NO_BATTERY = Battery(power_mw=0.0, energy_mwh=0.0, planning="self_consumption")


@dataclass(frozen=True, eq=False)
class Schedule:
    """MWh in each interval: output − curtailed + discharge − charge − demand = export − import."""

    site: Site
    battery: Battery
    charge_mwh: FloatArray
    discharge_mwh: FloatArray
    export_mwh: FloatArray
    import_mwh: FloatArray
    curtailed_mwh: FloatArray

    @cached_property
    def _change_mwh(self) -> FloatArray:
        way = math.sqrt(self.battery.round_trip)
        return self.charge_mwh * way - self.discharge_mwh / way

    @property
    def stored_mwh(self) -> FloatArray:
        """At each interval's end."""
        return np.cumsum(self._change_mwh)

    @property
    def net_discharge_mwh(self) -> FloatArray:
        """The discharge without what is charged again within the same interval, as pays at negative prices."""
        return np.asarray(np.maximum(-self._change_mwh, 0.0) * math.sqrt(self.battery.round_trip))

    @property
    def cycles(self) -> float:
        """What is drawn from the store, in units of its capacity."""
        return float(np.maximum(-self._change_mwh, 0.0).sum() / self.battery.energy_mwh)

    @property
    def cash(self) -> FloatArray:
        """Sales less purchases."""
        return self.export_mwh * self.site.sell - self.import_mwh * self.site.buy


def dispatch(site: Site, battery: Battery = NO_BATTERY) -> Schedule:
    """Run a battery that starts empty. All plannings but "self_consumption" seek the most sales − purchases − wear.

    Output is curtailed at the export limit, and where selling it would cost money.
    """
    table, way = _table(site, battery), math.sqrt(battery.round_trip)
    capacity, wear = float(battery.energy_mwh), float(battery.wear_per_mwh)
    most_mwh = math.inf if math.isinf(battery.cycles) else battery.cycles * capacity * way
    _require_supply(site, table)
    # The limit accrues evenly, and what a day leaves is kept for later days.
    elapsed = np.cumsum(site.hours)
    allowed = elapsed / elapsed[-1] * most_mwh
    if battery.planning == "self_consumption":
        flows = kernel.follow_demand(table, capacity, way, allowed)
    else:
        _require_spread(site, table)
        edges, left_over = np.array([0, len(table)]), 0.0
        now, later = table, table
        if battery.planning != "perfect":
            days, slots = _days_and_slots(site)
            edges, left_over = np.flatnonzero(np.concatenate([[True], days[1:] != days[:-1], [True]])), -math.inf
            if battery.planning == "forecast":
                now, later = kernel.forecast(table, site.hours, slots)
        flows = kernel.plan(now, later, edges, (capacity, way, left_over), wear, allowed)
    return Schedule(site, battery, *flows.T, *kernel.exchange(table, flows).T)


def _table(site: Site, battery: Battery) -> FloatArray:
    table = np.empty((len(site.hours), 7))
    table[:, kernel.OUTPUT], table[:, kernel.DEMAND] = site.output_mwh, site.demand_mwh
    table[:, kernel.BUY], table[:, kernel.SELL] = site.buy, site.sell
    table[:, kernel.POWER] = battery.power_mw * site.hours
    table[:, kernel.EXPORT], table[:, kernel.IMPORT] = site.export_mw * site.hours, site.import_mw * site.hours
    return table


def _days_and_slots(site: Site) -> tuple[IntArray, IntArray]:
    """Return each interval's day, and the slot in which it starts, counted from the first day's midnight."""
    slots = site.local_start.astype("datetime64[s]", copy=False).view(np.int64) // (86_400 // kernel.SLOTS_PER_DAY)
    days = slots // kernel.SLOTS_PER_DAY
    return days, slots - days.min() * kernel.SLOTS_PER_DAY


def _require_supply(site: Site, table: FloatArray) -> None:
    if math.isinf(site.import_mw):
        return
    short_mw = (table[:, kernel.DEMAND] - table[:, kernel.OUTPUT]) / site.hours
    if short_mw.max() > site.import_mw * (1 + 1e-9):
        at = int(short_mw.argmax())
        raise InputError(
            f"The connection cannot meet the demand: at {_moment(site, at)} the site needs {short_mw[at] * 1000:,.4g} "
            f"kW from the grid, and the import limit is {site.import_mw * 1000:,.4g} kW. A battery may be empty "
            "then, so it is not counted on. Raise the limit under [grid], or check the demand's unit."
        )


def _require_spread(site: Site, table: FloatArray) -> None:
    gain = table[:, kernel.SELL] - table[:, kernel.BUY]
    if gain.max() > 0:
        at = int(gain.argmax())
        raise InputError(
            f"At {_moment(site, at)} selling pays {table[at, kernel.SELL]:,.2f} a MWh, more than the "
            f"{table[at, kernel.BUY]:,.2f} that buying costs, so a planned battery would buy only to sell again. "
            'Check both prices, or set storage.planning = "self_consumption".'
        )


def _moment(site: Site, at: int) -> str:
    return str(site.local_start[at].astype("datetime64[m]")).replace("T", " ")
