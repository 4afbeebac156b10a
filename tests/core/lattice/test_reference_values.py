"""Both kernels against an independent one-site-at-a-time simulation of the same rules."""

import csv

import pytest

from core import Parameters, simulate
from tests.samples import agrees

REFERENCE = """\
sites,cycle,green,alpha,p,s_open,s_closed,r,zone,flow,flow_se,density,delay_steps,stopped_share
200,20,12,1,1,0,0,1,200,0.200000,0.000000,0.60250,402.500,1.0000
200,20,12,1,1,1,1,1,200,0.300000,0.000000,0.70000,266.667,1.0000
200,20,20,1,1,0,0,1,200,0.500000,0.000000,0.50000,0.000,0.0000
200,20,12,1,0,0,0,1,200,0.300000,0.000000,0.50000,133.333,0.0000
200,20,12,0.2,1,0,0,1,200,0.166582,0.000072,0.17213,6.663,0.7286
200,20,12,0.27,1,0,0,1,200,0.200000,0.000000,0.58140,381.404,1.0000
200,20,12,0.2,0.32,0,0,1,200,0.146266,0.000047,0.20992,87.040,0.8934
200,20,12,0.4,0.32,0,0,1,200,0.211863,0.000029,0.33543,116.645,0.9995
200,10,6,1,0.47,0,0,1,200,0.227916,0.000029,0.41910,167.769,1.0000
200,20,12,1,0.32,0,0,1,200,0.216419,0.000017,0.39282,163.023,1.0000
200,40,24,1,0.21,0,0,1,200,0.209320,0.000012,0.37637,159.613,1.0000
200,10,6,1,0.47,0,0,1,7,0.235256,0.000033,0.52997,250.546,1.0000
200,20,12,1,0.32,0,0,1,12,0.221387,0.000028,0.55158,298.291,1.0000
200,40,24,1,0.21,0,0,1,24,0.212411,0.000018,0.55593,323.448,1.0000
200,20,10,1,0.32,0,0,1,200,0.193178,0.000010,0.38646,200.110,1.0000
200,20,11,1,0.32,0,0,1,200,0.205748,0.000012,0.39292,181.944,1.0000
200,20,12,1,1,0.2,0.2,1,200,0.229841,0.000027,0.59162,314.805,1.0000
200,20,12,1,0.3,0.2,0.2,0.32,200,0.231449,0.000023,0.47571,211.069,1.0000
200,20,12,1,0.3,0.2,0.2,1,200,0.226681,0.000012,0.39386,147.502,1.0000
200,20,12,1,0.32,0,0.5,1,200,0.216209,0.000021,0.39321,163.729,1.0000
200,20,12,1,0.32,0.5,0,1,200,0.247285,0.000013,0.42552,144.153,1.0000
200,40,23,1,0.222222,0,0,1,24,0.205827,0.000018,0.56816,352.076,1.0000
200,40,24,1,0.222222,0,0,1,24,0.211583,0.000030,0.55814,327.588,1.0000
200,40,25,1,0.222222,0,0,1,24,0.223591,0.000017,0.53544,278.943,1.0000
200,120,60,0.125,1,0,0,1,24,0.111066,0.000063,0.12384,23.009,0.7357
200,120,60,0.125,0.222222,0,0,1,24,0.111102,0.000066,0.12587,26.579,0.7008
"""
ROWS = list(csv.DictReader(REFERENCE.splitlines()))


@pytest.mark.parametrize(("kernel", "steps"), [("sliced", 4_000_000), ("plain", 200_000)])
@pytest.mark.parametrize("row", ROWS, ids=lambda row: "-".join(list(row.values())[1:9]))
def test_steady_state_matches_the_reference(row, kernel, steps):
    whole = {name: int(row[name]) for name in ("sites", "cycle", "green", "zone")}
    given = {name: float(value) for name, value in row.items()}
    model = Parameters(
        whole["sites"],
        whole["cycle"],
        whole["green"],
        entry_probability=given["alpha"],
        slow_probability=given["p"],
        zone_sites=whole["zone"],
        compliance=given["r"],
        restart_open=given["s_open"],
        restart_closed=given["s_closed"],
    )
    found = simulate(model, steps // model.cycle_steps, detail=True, kernel=kernel)
    assert found.settled
    assert agrees(found.flow, given["flow"], given["flow_se"], rounding=1e-6)
    # The reference states only its flow's error. Its other errors are in the same proportion.
    proportion = given["flow_se"] / found.flow.standard_error if given["flow_se"] else 1
    for estimate, name, rounding in (
        (found.density, "density", 1e-5),
        (found.delay_steps, "delay_steps", 1e-3),
        (found.detail.stopped_share, "stopped_share", 1e-4),
    ):
        assert agrees(estimate, given[name], proportion * estimate.standard_error, rounding), name
