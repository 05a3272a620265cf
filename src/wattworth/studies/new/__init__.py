"""The `new` study: a commented project file to start from."""

from wattworth.studies.new.study import Start, new

__all__ = ["Start", "new"]
