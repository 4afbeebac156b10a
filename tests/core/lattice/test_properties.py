"""What holds for any size, zone and timing."""

from dataclasses import replace

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from core import Feedback, Parameters, StartRule, Work
from core.lattice import sliced_kernel
from core.lattice.counts import EXITS, MOVES
from core.lattice.plain_kernel import PlainBlock
from core.lattice.sliced_kernel import SlicedBlock
from core.lattice.trajectories import trace

ANY_SHARE = st.sampled_from([0, 1]) | st.floats(0.05, 0.95)
CERTAIN_SHARE = st.sampled_from([0, 1])


@st.composite
def roads(draw, shares=ANY_SHARE):
    sites, cycle = draw(st.integers(2, 40)), draw(st.integers(1, 24))
    return Parameters(
        sites,
        cycle,
        green_steps=draw(st.integers(0, cycle)),
        entry_probability=draw(shares.filter(bool)),
        slow_probability=draw(shares),
        zone_sites=draw(st.integers(0, sites)),
        compliance=draw(shares),
        restart_open=draw(shares),
        restart_closed=draw(shares),
        start_rule=draw(st.sampled_from(StartRule)),
        feedback=draw(st.none() | st.builds(Feedback, st.floats(0, 1), shares)),
        keep_gap=draw(st.booleans()),
    )


def started(kind, model, cycles):
    block = kind(model, True)
    block.seed(np.random.SeedSequence(7))
    block.advance(cycles)
    return block


@given(roads())
def test_recorded_vehicles_are_conserved_never_collide_and_never_leave_on_red(model):
    road = trace(model, [model.green_steps] * 4, seed=3, work=Work())
    present, moves = (road.motions > 0).astype(int), road.advances.astype(int)
    assert (moves <= present).all()
    expected = present - moves
    expected[:, 1:] += moves[:, :-1]
    assert expected.max(initial=0) <= 1
    entered = present[1:] - expected[:-1]
    assert not entered[:, 1:].any()
    assert ((entered[:, 0] >= 0) & (entered[:, 0] <= 1 - present[:-1, 0])).all()
    is_red = np.arange(len(moves)) % model.cycle_steps >= model.green_steps
    assert not moves[is_red, -1].any()


@given(roads())
def test_bit_sliced_vehicles_are_conserved(model):
    """In a single step, a lost or doubled vehicle would show in the count or in the distance."""
    model = replace(model, cycle_steps=1, green_steps=min(1, model.green_steps))
    block = started(SlicedBlock, model, 2 * model.sites)

    def lanes():
        words = block._road[sliced_kernel.OCCUPIED, : model.sites]
        return np.unpackbits(np.ascontiguousarray(words).view(np.uint8), axis=1).astype(int)

    before = lanes()
    block.reset_counts()
    block.advance(1)
    after, totals = lanes(), block.counts().totals
    entered = after[0] * (1 - before[0])
    crossings = entered + np.cumsum(before - after, axis=0)  # of the line after each site
    assert ((crossings >= 0) & (crossings <= before)).all()
    assert (crossings[:-1] + before[1:] <= 1).all()
    assert crossings.sum() == totals[MOVES].sum()
    assert crossings[-1].sum() == totals[EXITS].sum()
    assert model.green_steps or not totals[EXITS].any()


@given(roads(CERTAIN_SHARE), st.integers(1, 12))
def test_the_kernels_agree_exactly_when_nothing_is_random(model, cycles):
    plain, sliced = (started(kind, model, cycles).counts() for kind in (PlainBlock, SlicedBlock))
    assert (plain.totals * sliced.group_size == sliced.totals).all()
    assert (plain.queues * sliced.group_size == sliced.queues).all()


@given(
    roads(CERTAIN_SHARE),
    ANY_SHARE,
    st.sampled_from(
        [{"slow_probability": 1, "keep_gap": False}, {"compliance": 0}, {"zone_sites": 0}]
    ),
    st.sampled_from([PlainBlock, SlicedBlock]),
)
def test_full_speed_no_compliance_and_no_zone_each_mean_no_control(model, alpha, change, kind):
    """On the kernels themselves, since `simulate` would take such a control out beforehand."""
    model = replace(model, entry_probability=alpha, feedback=None)
    harmless = replace(replace(model, slow_probability=0.3, compliance=0.6), **change)
    with_it, without = (started(kind, m, 9).counts() for m in (harmless, model.without_control()))
    assert not harmless.is_controlled
    assert (with_it.totals == without.totals).all()
