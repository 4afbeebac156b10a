"""The three fuel models against figures computed from their published formulas."""

import numpy as np
import pytest

from core.vehicles.fuel import DIESEL_CO2, PETROL_CO2, FuelModel, fuel_rates
from tests.core.vehicles.streets import KM_H, co2_of_a_stop, trajectory_fuel

# Grams of CO2: 30 s of idling; 500 m at 30, 50 and 70 km/h; a stop from 50 and from 70 km/h.
KNOWN = [
    (FuelModel.CIRCLES, False, (12, 74, 64, 66, 41, 77)),
    (FuelModel.MOVES, False, (27, 115, 78, 67, 30, 65)),
    (FuelModel.BOWYER, False, (31, 104, 94, 104, 44, 75)),
    (FuelModel.MOVES, True, (23, 274, 282, 343, 457, 867)),
]


@pytest.mark.parametrize(("model", "heavy", "grams"), KNOWN)
def test_idling_cruising_and_stopping_emit_what_is_known(model, heavy, grams):
    row, carbon = list(FuelModel).index(model), DIESEL_CO2 if heavy else PETROL_CO2
    spans = [(0.0, 30), *((v * KM_H, 500 / (v * KM_H)) for v in (30, 50, 70))]
    steady = [fuel_rates(v, 0.0, heavy)[row] * seconds * carbon for v, seconds in spans]
    stops = [co2_of_a_stop(v * KM_H, heavy, model) for v in (50, 70)]
    assert [*steady, *stops] == pytest.approx(grams, rel=0.02, abs=0.6)


def test_moves_counts_gentle_braking_as_braking_from_its_third_second():
    speeds = 15 - 0.6 * np.arange(5.0)
    grams = trajectory_fuel(speeds, 1.0, False)[1] * PETROL_CO2
    assert grams == pytest.approx((2 * 6811 + 2 * 3442) / 3600)


def test_the_fast_band_of_moves_begins_at_50_mph_whoever_else_is_on_the_road():
    speeds, per_hour = np.array([45, 49.5, 50, 60]) * 0.44704, 3600 * PETROL_CO2
    expected = pytest.approx([9442, 12114, 15560, 15560])
    assert fuel_rates(speeds, np.zeros(4), False)[1] * per_hour == expected
    assert [fuel_rates(speed, 0.0, False)[1] * per_hour for speed in speeds] == expected


# fmt: off
MODES = {  # By mph: each operating mode's range of specific power in kW/t, and its g/h of CO2.
    20: [(-3, 0, 5006), (0, 3, 6913), (3, 6, 9608), (6, 9, 12140), (9, 12, 14476), (12, 60, 17484)],
    40: [(-3, 0, 6811), (0, 3, 7753), (3, 6, 9442), (6, 9, 12114), (9, 12, 16166), (12, 18, 21312),
         (18, 24, 28727), (24, 30, 39356), (30, 60, 49423)],
    60: [(-3, 6, 9704), (6, 12, 15560), (12, 18, 20269), (18, 24, 26430), (24, 30, 35205),
         (30, 60, 44877)],
}
# fmt: on


@pytest.mark.parametrize("mph", MODES)
def test_each_mode_of_moves_has_its_rate_over_its_whole_range_of_power(mph):
    v = mph * 0.44704
    cruising = (0.156461 * v + 0.002002 * v**2 + 0.000493 * v**3) / 1.4788
    for lowest, highest, grams in MODES[mph]:
        accelerations = (np.linspace(lowest + 0.01, highest - 0.01, 9) - cruising) / v
        assert fuel_rates(v, accelerations, False)[1] * 3600 * PETROL_CO2 == pytest.approx(grams)
