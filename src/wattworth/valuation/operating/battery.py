"""The operating lines of a project with a battery on the market."""

from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from wattworth.arrays import FloatArray, Number, ratio
from wattworth.finance.clock import Line
from wattworth.market.prices import Prices, price_path
from wattworth.market.storage.ageing import usable_mwh
from wattworth.valuation.operating.lines import OperatingLines, add_up

if TYPE_CHECKING:
    from wattworth.market.storage.trading import Trade, Trader


class BatteryLines(OperatingLines):
    """The battery's margin is the income line `storage_margin`. With no plant, `energy` is what it discharges."""

    @cached_property
    def _market_prices(self) -> Prices:
        return self.supply.prices(self.clock, self._price_level)

    @cached_property
    def trader(self) -> "Trader":
        """`trader.schedule(row)` is the schedule in one of `supply.data_years`."""
        from wattworth.market.file_prices import FilePrices
        from wattworth.market.storage.trading import Trader

        storage, prices = self.project.storage, self._market_prices
        assert storage is not None
        assert isinstance(prices, FilePrices)
        return Trader(storage, self.project.grid, prices.file, self.supply.aged_output, storage.planning or "forecast")

    @cached_property
    def trade(self) -> "Trade":
        """Cycles, discharge and imports by year of life."""
        return self.trader.trade(self.supply.rows)

    @property
    def usable_mwh(self) -> FloatArray:
        """The battery's capacity by year of life."""
        return usable_mwh(self.trader.storage, self.project.plant.life_years)

    @cached_property
    def prices(self) -> Prices:
        prices = self._market_prices
        return replace(prices, curtailment_follows_price=True) if self.trader.follows_price.any() else prices

    @cached_property
    def _path(self) -> Line:
        """The market's prices over the life, per unit of their level. A capture rate is the plant's alone."""
        assert self.project.market is not None
        return price_path(self.project.market, self.project.finance.inflation, self.clock)[2]

    def _margin(self, trade: "Trade", price_level: Number) -> Line:
        assert self.project.market is not None
        fees = self._indexed(self.trader.grid.import_fee_per_mwh, self.project.market)
        if isinstance(forecast := self.project.market.price_per_mwh, tuple):
            # Growth starts after a list's last value, for the fee as for the prices.
            fees = self._indexed((1.0,) * len(forecast), self.project.market) * self.trader.grid.import_fee_per_mwh
        return (
            self.clock.staircase(trade.added_sales) * self._path * price_level
            - self.clock.staircase(trade.import_mwh) * fees
        )

    @cached_property
    def storage_margin(self) -> Line:
        """What the battery adds to sales less purchases."""
        return self._margin(self.trade, self.prices.price_level)

    @cached_property
    def perfect_margin(self) -> Line:
        """The same with perfect foresight. It holds for year 1 only."""
        trade = replace(self.trader, planning="perfect").trade(self.supply.rows, years=1)
        return self._margin(trade, self.prices.price_level)

    @cached_property
    def discharge(self) -> Line:
        return self.clock.staircase(self.trade.discharge_mwh)

    @cached_property
    def charging_cost(self) -> Line:
        """Purchases, fees and sales forgone: the market value of the discharge, less the margin."""
        value = self.clock.staircase(self.trade.discharge_value) * self._path * self.prices.price_level
        return value - self.storage_margin

    @cached_property
    def energy(self) -> Line:
        return self.discharge if self.project.is_battery_alone else super().energy

    @cached_property
    def _market_energy(self) -> Line:
        return self.gross_energy if self.project.is_battery_alone else super()._market_energy

    @property
    def capture_price(self) -> Line:
        if not self.project.is_battery_alone:
            return super().capture_price
        price = np.nan_to_num(ratio(self.trade.discharge_value, self.trade.discharge_mwh))
        return self.clock.staircase(price) * self._path * self.prices.price_level

    @property
    def sales_guess(self) -> Line:
        return super().sales_guess + self.clock.staircase(self.trade.added_sales) * self._path

    @cached_property
    def income_lines(self) -> dict[str, Line]:
        return {"storage_margin": self.storage_margin} | super().income_lines

    def _income_at(self, price_level: Number) -> Line:
        return add_up((self.income_lines | {"storage_margin": self._margin(self.trade, price_level)}).values())
