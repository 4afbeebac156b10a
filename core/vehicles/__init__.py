"""Cars and trucks that brake and accelerate, on one lane, in metres and seconds.

Places are measured along the road with the stop line at 0, so the approach is negative. Time 0 is
the start of a green.
"""

from core.vehicles.approach import Approach, Upstream
from core.vehicles.calibration import CalibrationError
from core.vehicles.comparison import Comparison, Precision, compare
from core.vehicles.controls import InVehicle, Sign, Vsl

__all__ = [
    "Approach",
    "CalibrationError",
    "Comparison",
    "InVehicle",
    "Precision",
    "Sign",
    "Upstream",
    "Vsl",
    "compare",
]
