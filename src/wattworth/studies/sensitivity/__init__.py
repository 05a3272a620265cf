"""The `sensitivity` study: which inputs move a metric most."""

from wattworth.studies.sensitivity.sobol import SobolIndex
from wattworth.studies.sensitivity.study import Sensitivity, sensitivity
from wattworth.studies.sensitivity.tornado import Swing

__all__ = ["Sensitivity", "SobolIndex", "Swing", "sensitivity"]
