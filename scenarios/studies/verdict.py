"""An assessment in plain words."""

from collections.abc import Iterator

from scenarios.cautions import Caution, cautions
from scenarios.signs import SignRules
from scenarios.studies.assessment import Assessment, Verdict
from scenarios.studies.robust_gain import is_loss
from units import Measured, Quantity, UnitSystem, quantity
from units.display import number_text, percent_text, quantity_text
from units.registry import in_unit

DOUBTFUL_V_C = 2
_USUAL_SATURATION_FLOW = quantity(1_800, "veh/h")


def _lowest_sign(assessment: Assessment, rules: SignRules | None) -> Quantity:
    return (rules or SignRules.of(assessment.scenario)).min_speed


def _is_too_slow_to_post(assessment: Assessment, rules: SignRules | None) -> bool:
    return bool(assessment.conversion.vsl_speed < _lowest_sign(assessment, rules) * (1 - 1e-9))


def is_worthwhile(assessment: Assessment, rules: SignRules | None = None) -> bool:
    """It gains, and a sign can show it. Here and below, no `rules` means the scenario's."""
    return assessment.verdict is Verdict.GAIN and not _is_too_slow_to_post(assessment, rules)


def has_doubtful_demand(assessment: Assessment) -> bool:
    return assessment.hcm.delay is not None and assessment.hcm.delay.v_c > DOUBTFUL_V_C


def headline(assessment: Assessment, rules: SignRules | None = None) -> str:
    """The verdict in one sentence."""
    robust, gain = assessment.robust_gain, assessment.gain_percent
    if robust is None or gain is None:
        return "There is no traffic, so there is nothing to gain."
    if assessment.verdict is Verdict.UNDER_CAPACITY:
        if _needs_calibration(assessment):
            return "Enter a saturation flow: real queues may not serve this demand."
        if assessment.overflows:
            return "The signal has capacity to spare, so VSL cannot raise its throughput."
        return "Demand is served with or without VSL, so throughput cannot rise."
    if assessment.verdict is Verdict.LOSS and not is_loss(robust.percent):
        loss = percent_text(-gain.value, signed=False)
        return f"VSL turns away about {loss} of a demand that is served without it."
    worst, best = (number_text(each.value, 1, signed=True) for each in (robust.worst, robust.best))
    spread = f" ({worst} to {best} % with rounding)" if worst != best else ""
    size = percent_text(abs(robust.percent.value), signed=False)
    if assessment.verdict is Verdict.GAIN and _is_too_slow_to_post(assessment, rules):
        return f"This VSL is too slow to post, though it would add about {size} capacity{spread}."
    if assessment.verdict is Verdict.GAIN:
        return f"VSL adds about {size} capacity{spread}."
    if assessment.verdict is Verdict.LOSS:
        return f"VSL costs about {size} capacity{spread}."
    return f"VSL has no clear effect on capacity{spread}."


def _change(name: str, before: Measured | None, after: Measured | None, system: UnitSystem) -> str:
    if before is None or after is None:
        return f"{name} cannot be measured"
    old, new = system.text(before.value), system.text(after.value)
    return f"{name} stays at {old}" if old == new else f"{name} goes from {old} to {new}"


def _needs_calibration(assessment: Assessment) -> bool:
    """Whether the demand is served only because the lattice discharges faster than real queues."""
    conversion, delay = assessment.conversion, assessment.hcm.delay
    if assessment.verdict is not Verdict.UNDER_CAPACITY or delay is None:
        return False
    real_v_c = delay.v_c * in_unit(conversion.saturation_flow / _USUAL_SATURATION_FLOW, "")
    return assessment.scenario.road.saturation_flow is None and real_v_c > max(1, delay.v_c)


def _qualifications(
    assessment: Assessment, system: UnitSystem, rules: SignRules | None
) -> Iterator[str]:
    conversion, robust = assessment.conversion, assessment.robust_gain
    without, with_vsl = assessment.without_vsl, assessment.with_vsl
    if _needs_calibration(assessment):
        yield (
            "The uncalibrated model serves it with or without VSL, but at a usual saturation flow "
            f"of {system.text(_USUAL_SATURATION_FLOW)} it would be over capacity."
        )
    if robust is None or not conversion.parameters.is_controlled:
        return
    if assessment.verdict is Verdict.UNDER_CAPACITY:
        stops = _change(
            "the share that stops", without.stopped_share, with_vsl.stopped_share, system
        )
        delay = _change("delay", without.delay, with_vsl.delay, system)
        queue = _change("the queue", without.queue_95, with_vsl.queue_95, system)
        yield f"With VSL, {stops}, {delay} and {queue}."
    elif robust.sign_depends_on_rounding:
        step = system.text(conversion.scale.step)
        yield f"Gain or loss depends on rounding: {step} of green turns one into the other."
    if _is_too_slow_to_post(assessment, rules):
        yield (
            f"A limit of {system.text(conversion.vsl_speed)} is too low to post; "
            f"signs start at {quantity_text(_lowest_sign(assessment, rules))}."
        )


def explanation(
    assessment: Assessment, system: UnitSystem | None = None, rules: SignRules | None = None
) -> str:
    """What must be read with the headline. May be empty."""
    return " ".join(_qualifications(assessment, system or assessment.scenario.unit_system, rules))


def extra_green_text(assessment: Assessment, rules: SignRules | None = None) -> str:
    """What the gain is worth in green time. Empty unless the VSL gains and can be posted."""
    green = assessment.extra_green
    if green is None or not is_worthwhile(assessment, rules):
        return ""
    seconds = number_text(green.magnitude, 2 if green.magnitude < 1 else 1)
    return f"About {seconds} s more green per cycle would buy the same capacity."


def _about_the_run(assessment: Assessment, system: UnitSystem) -> Iterator[Caution]:
    scenario = assessment.scenario
    if not assessment.settled:
        yield Caution(
            f"The lattice did not settle in {assessment.warm_up_cycles:,} cycles of warm-up, so "
            "its delay and queue may still be growing. A shorter road settles sooner.",
            "road.length",
        )
    if has_doubtful_demand(assessment):
        yield Caution(
            f"The demand is over {DOUBTFUL_V_C} times the capacity. Is it right?", "traffic.demand"
        )
    if assessment.overflows and scenario.traffic.demand is not None:
        yield Caution(
            "The queue reaches the start of the road and some demand goes unserved, so delay and "
            "queue marked ≥ are lower bounds.",
            "traffic.demand",
        )


def warnings(assessment: Assessment, system: UnitSystem | None = None) -> list[Caution]:
    """The run's own warnings, then the conversion's."""
    system = system or assessment.scenario.unit_system
    return [*_about_the_run(assessment, system), *cautions(assessment.conversion, system)]
