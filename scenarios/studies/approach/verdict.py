"""An assessment in plain words."""

from collections.abc import Iterator

from scenarios.definition.sign_rules import SignRules
from scenarios.studies.approach import vehicle_words
from scenarios.studies.approach.assessment import Assessment, Verdict
from scenarios.studies.approach.measured import far_from_the_street
from scenarios.studies.approach.peak_words import about_the_peak, queue_text
from scenarios.studies.approach.presignal_words import TRY_A_PRESIGNAL, about_the_presignal
from scenarios.studies.capacity.robust_gain import (
    METER,
    is_gain,
    is_loss,
    is_meter,
)
from scenarios.to_models.controls import ControlKind
from scenarios.to_models.default_settings import presignal_distances
from scenarios.to_models.input_warnings import InputWarning, input_warnings
from units import Quantity, UnitSystem
from units.display import (
    number_text,
    percent_text,
    quantity_text,
)

DEMAND_IS_SERVED = "The demand is served either way, so throughput cannot rise."
DOUBTFUL_V_C = 2
HARD_BRAKING = InputWarning(
    "The VSL's gain would be a loss if drivers braked hard for the sign on the yellow.", "vsl.speed"
)


def _lowest_sign(assessment: Assessment, rules: SignRules | None) -> Quantity:
    return (rules or SignRules.of(assessment.scenario)).min_speed


def _is_too_slow_to_post(assessment: Assessment, rules: SignRules | None) -> bool:
    return bool(assessment.conversion.vsl_speed < _lowest_sign(assessment, rules) * (1 - 1e-9))


def is_worthwhile(assessment: Assessment, rules: SignRules | None = None) -> bool:
    """Return whether the VSL gains and a sign can show it.

    Here and below, the scenario's own sign rules apply if no `rules` are given.
    """
    if assessment.setting.kind is not ControlKind.VSL:
        return False
    return assessment.verdict is Verdict.GAIN and not _is_too_slow_to_post(assessment, rules)


def has_doubtful_demand(assessment: Assessment) -> bool:
    """Return whether the demand is so far over capacity that it may be a typing error."""
    return (assessment.v_c or 0) > DOUBTFUL_V_C


def is_about_vehicles(assessment: Assessment) -> bool:
    """Return whether the answer is in stops, delay and fuel, as it is under capacity."""
    study = assessment.vehicles
    if study is None or not study.is_under_capacity:
        return False
    return study.setting.kind is not ControlKind.VSL or assessment.verdict is Verdict.UNDER_CAPACITY


def is_about_the_lattice(assessment: Assessment) -> bool:
    """Return whether the answer is a VSL's gain in throughput, which the lattice gives."""
    return assessment.setting.kind is ControlKind.VSL and not is_about_vehicles(assessment)


def is_served_all_day(assessment: Assessment) -> bool:
    """Return whether the answer is about vehicles, and no other hour has a queue to shorten."""
    return is_about_vehicles(assessment) and not assessment.peaks


def flow_name(assessment: Assessment) -> str:
    """Name the flow of the pair. Where the demand is unknown, only a capacity can be claimed."""
    return "capacity" if assessment.scenario.demand_is_unknown else "throughput"


def _on_a_served_demand(assessment: Assessment) -> str:
    if (assessment.v_c or 0) > 1:
        return "The demand is about equal to the capacity, and VSL does not raise the throughput."
    if assessment.overflows:
        return "The signal has capacity to spare, so VSL cannot raise its throughput."
    return "Demand is served with or without VSL, so throughput cannot rise."


def _on_throughput(assessment: Assessment, subject: str, rules: SignRules | None) -> str:
    flow, gain, name = assessment.throughput, assessment.throughput_gain, flow_name(assessment)
    if flow is None or gain is None:
        return f"{subject} cannot be assessed on this approach."
    is_vsl = assessment.setting.kind is ControlKind.VSL
    if is_vsl and assessment.verdict is Verdict.UNDER_CAPACITY:
        return _on_a_served_demand(assessment)
    pair = f"{f' ({gain.range_text})' if gain.range_text else ''}: {flow.text} veh/h."
    is_clear = is_gain(flow.percent) or is_loss(flow.percent)
    if is_vsl:
        is_clear = assessment.verdict is not Verdict.NO_CLEAR_EFFECT and gain.likely != 0
    if not is_clear:
        return f"{subject} has no clear effect on {name}{pair}"
    change = f"about {percent_text(abs(gain.likely), signed=False)} {name}{pair}"
    if gain.likely < 0:
        return f"{subject} costs {change}"
    if is_vsl and _is_too_slow_to_post(assessment, rules):
        return f"{subject} would add {change[:-1]}, but it is too slow to post."
    return f"{subject} adds {change}"


def headline(
    assessment: Assessment, rules: SignRules | None = None, system: UnitSystem | None = None
) -> str:
    """Give the answer in one sentence. A VSL that nobody entered is called an example."""
    scenario, study, setting = assessment.scenario, assessment.vehicles, assessment.setting
    system = system or scenario.unit_system
    if assessment.robust_gain is None:
        return "There is no traffic, so there is nothing to gain."
    if is_meter(scenario) and not is_about_vehicles(assessment):
        return METER
    subject = setting.subject(system)
    if not scenario.has_control:
        subject = f"An example VSL of {setting.text(system)}"
    subject = vehicle_words.on_condition(assessment.condition, subject)
    if study and is_about_vehicles(assessment):
        return vehicle_words.on_vehicles(study, system, subject)
    return _on_throughput(assessment, subject, rules)


def _qualifications(
    assessment: Assessment, system: UnitSystem, rules: SignRules | None
) -> Iterator[str]:
    scenario, flow, capacity = assessment.scenario, assessment.throughput, assessment.capacity
    if assessment.robust_gain is None:
        return
    if assessment.peak_study and (peak := assessment.peak_study.worst):
        yield queue_text(peak, system)
    elif is_about_vehicles(assessment):
        yield DEMAND_IS_SERVED
    elif scenario.demand_is_unknown:
        yield "The demand is unknown, so no saving of stops or fuel is claimed."
    yield assessment.not_modelled or ""
    if assessment.setting.kind is not ControlKind.VSL or flow is None or capacity is None:
        return
    if flow.gained.value < 0 and not is_loss(capacity.percent):
        yield "It turns away part of a demand that is served without it."
    if 0 < flow.gained.value < capacity.gained.value - 0.5:
        yield "That serves the whole demand, with some capacity to spare."
    if assessment.conversion.parameters.is_controlled and _is_too_slow_to_post(assessment, rules):
        yield f"Signs start at {quantity_text(_lowest_sign(assessment, rules))}."


def explanation(
    assessment: Assessment, system: UnitSystem | None = None, rules: SignRules | None = None
) -> str:
    """Return the sentences that must be read with the headline. There may be none."""
    system = system or assessment.scenario.unit_system
    return " ".join(filter(None, _qualifications(assessment, system, rules)))


def green_seconds_text(green: Quantity) -> str:
    """Write a change of green in seconds, without the unit and to a tenth unless it is less."""
    return number_text(green.magnitude, 2 if abs(green.magnitude) < 0.1 else 1)


def _could_use_a_presignal(assessment: Assessment) -> bool:
    """Whether an approach is overloaded, and has a real queue whose start could be quickened."""
    scenario = assessment.scenario
    is_saturated = scenario.traffic.demand is None and not scenario.demand_is_unknown
    is_overloaded = is_saturated or bool(assessment.peaks)
    is_simulated = assessment.vehicles is not None and not is_meter(scenario)
    return is_overloaded and is_simulated and bool(presignal_distances(scenario))


def extra_green_text(assessment: Assessment, rules: SignRules | None = None) -> str:
    """Say how much more green would gain as much as the control, or else what ends the overload."""
    scenario, v_c, gain = assessment.scenario, assessment.v_c or 0, assessment.gain_range
    green = assessment.extra_green if is_worthwhile(assessment, rules) else None
    is_presignal = assessment.setting.kind is ControlKind.PRESIGNAL
    if is_presignal and gain and is_gain(gain.estimate):
        green = scenario.effective_green.to("s") * gain.likely / 100
    if green is not None:
        return f"About {green_seconds_text(green)} s more green a cycle would do as much."
    sentences = []
    if (
        v_c > 1
        and not is_meter(scenario)
        and v_c * scenario.effective_green < scenario.signal.cycle
    ):
        needed = green_seconds_text((v_c - 1) * scenario.effective_green.to("s"))
        sentences.append(f"About {needed} s more green a cycle would serve the demand.")
    if not is_presignal and _could_use_a_presignal(assessment):
        sentences.append(TRY_A_PRESIGNAL)
    return " ".join(sentences)


def _about_the_run(assessment: Assessment, system: UnitSystem) -> Iterator[InputWarning]:
    scenario = assessment.scenario
    if not assessment.settled and assessment.vehicles is None:
        yield InputWarning(
            f"The lattice did not settle in {assessment.warm_up_cycles:,} cycles of warm-up, so "
            "its delay and queue may still be growing. A shorter road settles sooner.",
            "road.length",
        )
    if has_doubtful_demand(assessment):
        yield InputWarning(
            f"The demand is over {DOUBTFUL_V_C} times the capacity. Is it right?", "traffic.demand"
        )
    if assessment.not_modelled:
        yield assessment.not_modelled
    if assessment.vehicles:
        yield from vehicle_words.about_the_vehicles(scenario, assessment.vehicles, system)
        yield from about_the_presignal(scenario, assessment.vehicles)
    if far := far_from_the_street(scenario, assessment.vehicles):
        yield far
    yield from about_the_peak(assessment.peak_study, system)
    if is_worthwhile(assessment):
        yield HARD_BRAKING


def warnings(assessment: Assessment, system: UnitSystem | None = None) -> list[InputWarning]:
    """Return the warnings about the results, followed by those about the inputs."""
    system = system or assessment.scenario.unit_system
    return [*_about_the_run(assessment, system), *input_warnings(assessment.conversion, system)]
