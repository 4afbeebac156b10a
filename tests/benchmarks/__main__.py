"""Every speed figure of the docs, in one run: `python -m tests.benchmarks [PART...]`."""

import sys

from tests.benchmarks import (
    advice,
    corridors,
    dragging,
    kernels,
    logs,
    offsets,
    processes,
    releases,
    start,
    studies,
    synchro,
    vehicles,
    window,
)

PARTS = {
    "kernels": kernels.against_the_baseline,
    "vehicles": vehicles.against_sumo,
    "scaling": kernels.scaling,
    "start": start.start_times,
    "first-answer": releases.first_answer,
    "studies": studies.one_scenario,
    "queue": studies.a_days_queue,
    "window": window.responsiveness,
    "dragging": dragging.twenty_signals,
    "screening": studies.screening,
    "vehicle-scaling": advice.scaling,
    "advice": advice.one_approach,
    "advice-ratio": releases.advice,
    "processes": processes.scaling,
    "network": advice.network,
    "offsets": offsets.search_and_estimate,
    "corridors": corridors.growth,
    "city": releases.city,
    "import": studies.large_import,
    "synchro": synchro.city_import,
    "logs": logs.large_logs,
    "sumo": studies.against_sumo,
    "paper": studies.paper,
}

if unknown := set(sys.argv[1:]) - set(PARTS):
    sys.exit(f"No such part: {', '.join(unknown)}. The parts are {', '.join(PARTS)}.")
for name in sys.argv[1:] or PARTS:
    print(f"\n{name}", flush=True)
    for what, figure in PARTS[name]():
        print(f"  {what:<66} {figure}", flush=True)
