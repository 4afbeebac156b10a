"""Every value of a scenario: its key, its words, its limits, and how it is read and written.

An *entry* is one value as text under its dotted key, such as `road.length: 1500 m`. Files, the
form and the importers all make entries, and the scenario model reads them through this table.
"""

from scenarios.definition.day_tables import DayDemandEntry, DayPlansEntry
from scenarios.definition.entry_kinds import (
    ChoiceEntry,
    CountEntry,
    Entry,
    LineEntry,
    PriceEntry,
    QuantityEntry,
    ShareEntry,
    SlicesEntry,
    TextEntry,
    YesNoEntry,
)
from units.unit_names import FLOW, LANE_FLOW, LENGTH, SPEED, TIME


def _duration(key: str, label: str, help: str, example: str, minimum: float = 0) -> QuantityEntry:
    return QuantityEntry(key, label, help, example, TIME, "s", (minimum, 600), (minimum, 900))


def _cost_entries(kind: str, thing: str, cost: str, upkeep: str = "1000") -> list[Entry]:
    return [
        PriceEntry(
            f"prices.{kind}_cost",
            f"{thing}: cost",
            "To buy and install it for one approach.",
            cost,
            "",
            (100, 1e12),
        ),
        PriceEntry(
            f"prices.{kind}_upkeep",
            f"{thing}: upkeep",
            "To run it for a year.",
            upkeep,
            "year",
            (50, 1e12),
        ),
    ]


# fmt: off
_FORMAT_1 = [
    TextEntry("name", "Name", "What reports call this scenario.", "High Street, northbound", 200),
    TextEntry("notes", "Notes", "Free text, printed in the report.", "Counted in May.", 100_000),
    QuantityEntry(
        "road.length", "Length",
        "The road before the stop line. It should hold the longest queue. (L)",
        "1500 m", LENGTH, "m", (15, 50_000), (30, 500_000),
    ),
    QuantityEntry(
        "road.speed_limit", "Speed limit",
        "The ordinary limit. It sets the free travel time and bounds the VSL speed.",
        "50 km/h", SPEED, "km/h", (5, 200), (5, 500),
    ),
    CountEntry(
        "road.lanes", "Lanes", "Through lanes. They share the demand evenly.", "2", 12
    ),
    QuantityEntry(
        "road.saturation_flow", "Saturation flow per lane",
        "What one lane discharges in an hour of green, usually 1,500 to 1,900 veh/h. "
        "Giving it calibrates the model to your signal.",
        "1800 veh/h", LANE_FLOW, "veh/h", (300, 4_000), (100, 20_000),
    ),
    _duration("signal.cycle", "Cycle", "From the start of one green to the next. (T)", "90 s", 2),
    _duration("signal.green", "Green", "The green shown to this approach. (τ)", "40 s"),
    _duration("signal.yellow", "Yellow", "The yellow after the green.", "3 s"),
    _duration("signal.all_red", "All-red", "The clearance time after the yellow.", "2 s"),
    _duration(
        "signal.lost_time", "Lost time",
        "The part of green, yellow and all-red in which nobody crosses. "
        "If empty, it is yellow plus all-red.",
        "4 s",
    ),
    QuantityEntry(
        "traffic.demand", "Demand",
        "Arriving traffic, all lanes together; 'saturated' for a queue that never ends, "
        "or 'unknown'. (α)",
        "900 veh/h", FLOW, "veh/h", (0, 50_000), (20, 500_000),
    ),
    ShareEntry(
        "traffic.compliance", "Compliance",
        "The share of drivers who obey the control. Leave it empty if it is not known: "
        "figures are then for everyone obeying, and money is reckoned at 30 %. (r)",
        "80 %", True,
    ),
    ShareEntry(
        "traffic.restart_probability", "Quick starters",
        "The share of queued drivers who move off at once when the car ahead has gone. "
        "At 0 every driver hesitates, which is where VSL helps most. (s)",
        "0.2", False,
    ),
    QuantityEntry(
        "vsl.speed", "VSL speed",
        "The limit shown whenever the signal is not green. If empty, one is picked. (p)",
        "15 km/h", SPEED, "km/h", (0, 200), (0, 500),
    ),
    QuantityEntry(
        "vsl.length", "VSL length",
        "How far back from the stop line the limit applies. If empty, one is picked. (l)",
        "180 m", LENGTH, "m", (0, 50_000), (7.5, 500_000),
    ),
    QuantityEntry(
        "lattice.cell", "Lattice cell",
        "The road that one queued vehicle takes; 7.5 m on the standard lattice. "
        "Leave cell and step empty to have them chosen.",
        "7.5 m", LENGTH, "m", (1, 50), (1, 50),
    ),
    QuantityEntry(
        "lattice.step", "Lattice step",
        "The model's tick; 0.5 s on the standard lattice. "
        "Leave cell and step empty to have them chosen.",
        "0.5 s", TIME, "s", (0.05, 10), (0.05, 10),
    ),
]
_FORMAT_2 = [
    TextEntry("project.title", "Project", "The study that reports belong to.", "Ring road", 200),
    TextEntry("project.analyst", "Analyst", "Who reports are by.", "Traffic unit", 200),
    TextEntry("project.period", "Period", "When the demand applies.", "Weekday PM", 200),
    TextEntry("site.street", "Street", "The street that traffic arrives on.", "Main Street", 200),
    TextEntry("site.cross_street", "Cross street", "The street that it meets.", "5th Avenue", 200),
    TextEntry("site.direction", "Direction", "The direction of travel.", "northbound", 200),
    LineEntry(
        "site.line", "On the map",
        "Where the approach starts and where its stop line is, as x y x y with north up, "
        "in any one unit.",
        "0 0 0 350",
    ),
    ChoiceEntry(
        "signal.timing", "Timing",
        "Fixed time; actuated but coordinated on a fixed cycle; or actuated with no fixed cycle, "
        "to which nothing can be timed.",
        "fixed",
        (("fixed", "Fixed time"), ("coordinated", "Coordinated"), ("actuated", "Actuated")),
    ),
    _duration(
        "signal.green_varies", "Green start varies",
        "Each green starts up to this much early or late. Timed controls know only the range.",
        "3 s",
    ),
    ShareEntry(
        "traffic.heavy_vehicles", "Heavy vehicles",
        "The share of trucks and buses, which are longer, slower and thirstier.", "2 %", True,
        percent_from=0.5,
    ),
    ShareEntry(
        "traffic.electric_vehicles", "Electric vehicles",
        "The share of vehicles that burn no fuel.", "10 %", True, percent_from=1,
    ),
    _duration(
        "upstream.green", "Upstream green",
        "The green of the signal at the road's start, which runs in step with this one.",
        "45 s", 1,
    ),
    QuantityEntry(
        "upstream.offset", "Offset",
        "The time from the start of the upstream green to the start of this one.",
        "30 s", TIME, "s", (-600, 600), (-900, 900),
    ),
    ShareEntry(
        "upstream.through_share", "Through traffic",
        "The share of the demand that comes through the upstream green. "
        "The rest turns in during its red.",
        "90 %", True,
    ),
    QuantityEntry(
        "signs.min_speed", "Lowest speed", "The lowest speed that may be posted or advised.",
        "20 km/h", SPEED, "km/h", (0, 200), (0, 500),
    ),
    QuantityEntry(
        "signs.speed_step", "Speed increment", "Posted speeds are multiples of this.",
        "5 km/h", SPEED, "km/h", (0.5, 100), (0.1, 500),
    ),
    QuantityEntry(
        "signs.max_length", "Farthest sign", "The farthest from the line that a sign may stand.",
        "300 m", LENGTH, "m", (0, 50_000), (7.5, 500_000),
    ),
    ChoiceEntry(
        "advice.kind", "Advice",
        "A speed timed to the green, on one sign or in equipped vehicles, or else a pre-signal.",
        "sign",
        (("sign", "Timed sign"), ("in_vehicle", "In-vehicle advice"), ("presignal", "Pre-signal")),
    ),
    QuantityEntry(
        "advice.distance", "Distance",
        "How far before the stop line the sign or pre-signal stands, or in-vehicle advice begins.",
        "250 m", LENGTH, "m", (15, 2_000), (15, 500_000),
    ),
    ShareEntry(
        "advice.equipped", "Equipped vehicles", "The share of vehicles that get the advice.",
        "30 %", True,
    ),
    DayDemandEntry(
        "day.demand", "Demand by time",
        "The demand through the day in veh/h, each value until the next. "
        "It may change every quarter of an hour.",
        '{"00:00": 90, "06:00": 700, "20:00": 250}',
    ),
    DayPlansEntry(
        "day.plans", "Timing plans",
        "The signal's plans through the day, each until the next: a cycle and a green, "
        "'usual' for the timings above, or 'off'.",
        '{"06:00": {cycle: 120 s, green: 55 s}, "22:00": off}',
    ),
    TextEntry("day.source", "Count source", "Where the counts come from.", "Loop 12, May", 500),
    TextEntry("prices.currency", "Currency", "The sign or code printed with money.", "$", 12),
    PriceEntry(
        "prices.time", "Value of car time", "An hour of a car's occupants.", "32.07", "h", (1, 900)
    ),
    PriceEntry(
        "prices.truck_time", "Value of truck time", "An hour of one truck.", "32", "h", (1, 900)
    ),
    PriceEntry(
        "prices.fuel", "Fuel", "A litre of fuel, or a US gallon as in 3.50/gal.",
        "1", "L", (0.1, 90),
    ),
    PriceEntry("prices.co2", "CO2", "A tonne of CO2.", "100", "t", (5, 4_900)),
    *_cost_entries("vsl", "VSL", "20000"),
    *_cost_entries("sign", "Timed sign", "20000"),
    *_cost_entries("in_vehicle", "Data feed", "10000"),
    CountEntry("prices.life", "Service life", "The years that a control lasts.", "10", 100, "year"),
    ShareEntry(
        "prices.discount_rate", "Discount rate",
        "The yearly interest at which a cost is spread over the service life.", "4 %", True,
        percent_from=0.25,
    ),
    CountEntry("prices.days", "Days a year", "How many days are like this one.", "300", 366, "day"),
]
_FORMAT_3 = [
    ShareEntry(
        "traffic.peak_hour_factor", "Peak hour factor",
        "The hour's volume divided by the demand, where the demand is the rate of the busiest "
        "quarter of an hour. A year's traffic is scaled from the hour's volume.",
        "0.92", False, 0.25,
    ),
    CountEntry(
        "upstream.repeats", "Upstream repeats",
        "How many times the upstream signal runs in one cycle of this signal.", "2", 4, "time",
    ),
    CountEntry(
        "signal.repeats", "Repeats a cycle",
        "How many times this signal runs in one cycle of the upstream signal.", "2", 4, "time",
    ),
    YesNoEntry(
        "signal.provisional", "Provisional timing",
        "The cycle and the green are only a guess, so stops, delay and fuel are not worked out "
        "and nothing is priced.", "yes",
    ),
    YesNoEntry(
        "upstream.same_controller", "Same controller",
        "One controller runs both signals, so there is no offset to change.", "yes",
    ),
    PriceEntry(
        "prices.retiming_cost", "Retiming a signal",
        "The cost of working out and installing one signal's timing.", "3000", "", (100, 1e12),
    ),
    *(
        TextEntry(
            f"sources.{name}", f"{name.capitalize()} values",
            f"The values that {origin}, for reports. One that has changed since counts as entered.",
            "road.lanes = 2; signal.cycle = 90 s", 10_000,
        )
        for name, origin in (
            ("imported", "came from a network file or from counts"),
            ("assumed", "a new scenario started with"),
            ("found", "a search found best"),
        )
    ),
]
_FORMAT_4 = [
    QuantityEntry(
        "traffic.peak_duration", "Peak duration",
        "How long the demand lasts, from 17:00, if no day is given. If empty, one hour.",
        "1 h", TIME, "h", (0.25, 12), (0.25, 24),
    ),
    QuantityEntry(
        "traffic.longest_wait", "Longest wait",
        "Drivers who would queue for longer than this go elsewhere. If empty, 10 min.",
        "10 min", TIME, "min", (1, 120), (1, 240),
    ),
    ChoiceEntry(
        "vsl.hours", "VSL runs",
        "Whether the VSL runs all day, or only while the signal is congested. Automatic keeps a "
        "VSL of under 20 km/h (12 mph) for the peak of a busy signal.",
        "peak", (("auto", "Automatic"), ("all_day", "All day"), ("peak", "In the peak")),
    ),
    YesNoEntry(
        "road.no_presignal", "No room for a pre-signal",
        "A driveway, a side road or a rule forbids a second stop line, so the advice leaves a "
        "pre-signal out.", "yes",
    ),
    YesNoEntry(
        "day.behind_queue", "Counted behind the queue",
        "The counts were taken upstream of the queue, so they can exceed the capacity. "
        "A count at the stop line cannot.", "yes",
    ),
    QuantityEntry(
        "advice.lead", "Early start",
        "How much earlier than the main signal the pre-signal turns green. If empty, it is found.",
        "5 s", TIME, "s", (0, 30), (0, 900),
    ),
    QuantityEntry(
        "advice.early_end", "Early end",
        "How much earlier than the main signal the pre-signal turns yellow. If empty, it is found.",
        "2 s", TIME, "s", (0, 30), (0, 900),
    ),
    *_cost_entries("presignal", "Pre-signal", "60000", "2000"),
    SlicesEntry(
        "traffic.arrivals", "Arrivals",
        "The share of the traffic that reaches the line in each equal slice of the cycle, from the "
        "usual start of green. It takes the place of the upstream signal.",
        "0.4, 0.3, 0.1, 0.2",
    ),
    TextEntry("measured.source", "Log", "Where and when it was measured.", "Signal 12, May", 500),
    ShareEntry(
        "measured.on_green", "Arrivals on green",
        "The share of vehicles that were measured to arrive during the green.", "60 %", True,
    ),
    QuantityEntry(
        "measured.delay", "Delay", "The mean delay that was measured.",
        "12 s", TIME, "s", (0, 3_600), (0, 3_600),
    ),
    QuantityEntry(
        "measured.throughput", "Throughput", "The flow that was measured, all lanes together.",
        "900 veh/h", FLOW, "veh/h", (0, 50_000), (20, 500_000),
    ),
    _duration(
        "measured.start_up_loss", "Start-up loss",
        "The time that a queue was measured to lose as it starts. A pre-signal recovers no more.",
        "2 s",
    ),
    TextEntry(
        "sources.measured", "Measured values",
        "The values that came from a controller's log, for reports. "
        "One that has changed since counts as entered.",
        "signal.cycle = 90 s", 100_000,
    ),
]
# fmt: on

ENTRIES: dict[str, Entry] = {
    entry.key: entry for entry in _FORMAT_1 + _FORMAT_2 + _FORMAT_3 + _FORMAT_4
}
FORMAT_2_KEYS = frozenset(entry.key for entry in _FORMAT_2)
FORMAT_3_KEYS = frozenset(entry.key for entry in _FORMAT_3)
FORMAT_4_KEYS = frozenset(entry.key for entry in _FORMAT_4)
