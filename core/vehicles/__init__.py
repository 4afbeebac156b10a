"""Cars and trucks that brake, accelerate and change lane along a street, in metres and seconds.

A *street* is one direction of travel through one or more signals. A *link* is the road that leads
to one of them. An approach is the smallest street: its own link and, if its traffic comes in
platoons, the link of the signal before.
"""

from core.vehicles.calibration import CalibrationError
from core.vehicles.comparison import Comparison, Precision, compare
from core.vehicles.controls import InVehicle, Presignal, Sign, Vsl
from core.vehicles.street import Approach, Upstream

__all__ = [
    "Approach",
    "CalibrationError",
    "Comparison",
    "InVehicle",
    "Precision",
    "Presignal",
    "Sign",
    "Upstream",
    "Vsl",
    "compare",
]
