"""The `fleet` study: one project for each row of a table."""

from wattworth.studies.fleet.result import Fleet
from wattworth.studies.fleet.study import fleet

__all__ = ["Fleet", "fleet"]
