"""The `simulate` study: the spread of a project's metrics under uncertain inputs, weather and failures."""

from wattworth.studies.simulate.events import EventLog
from wattworth.studies.simulate.result import Simulation
from wattworth.studies.simulate.study import simulate
from wattworth.studies.simulate.summary import Summary

__all__ = ["EventLog", "Simulation", "Summary", "simulate"]
