"""The flags of the commands that run the lattice in its own units: `lattice` and `paper`."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Literal

from typer import BadParameter, Option

from ctasep_gui.cli.flags.shared import SimulationFlags


def _readings(given: object, example: str) -> list[float]:
    """What a typed number may mean, since a comma can mark decimals or thousands."""
    if isinstance(given, int | float):  # a default, which typer also parses for the help
        return [float(given)]
    from scenarios.errors import quoted
    from units.reading import bare_readings

    if readings := bare_readings(str(given)):
        return readings
    raise BadParameter(f"{quoted(str(given))} is not a number. Write it like {example}.")


def _probability(given: object) -> float:
    return _readings(given, "0.32")[0]  # no probability has thousands


def _count(given: object) -> int:
    value = _readings(given, "200 or 1e6")[-1]
    if not value.is_integer():
        raise BadParameter(f"{value:g} is not a whole number.")
    return int(value)


def _probability_option(flag: str, help: str) -> Any:
    return Option(flag, parser=_probability, metavar="0..1", help=help)


def _count_option(help: str) -> Any:
    return Option(parser=_count, metavar="N", help=help)


@dataclass(frozen=True, kw_only=True)
class LatticeFlags(SimulationFlags):
    """Run the model in sites and steps.

    The original TASEP is --cycle 1 --green 1 --s 1, with --alpha, --beta and --v.
    """

    sites: Annotated[int, _count_option("The road's length L.")] = 200
    cycle: Annotated[int, _count_option("The cycle T, in steps.")] = 20
    green: Annotated[int | None, _count_option("The green τ, in steps; else 60 % of T.")] = None
    alpha: Annotated[float, _probability_option("--alpha", "The entry probability α.")] = 1
    p: Annotated[
        float, _probability_option("--p", "The hop probability in the zone during red.")
    ] = 1
    s: Annotated[float, _probability_option("--s", "The chance of restarting at once.")] = 0
    s_closed: Annotated[
        float | None, _probability_option("--s-closed", "s during red, if it differs.")
    ] = None
    r: Annotated[float, _probability_option("--r", "The share of vehicles that obey.")] = 1
    zone: Annotated[int | None, _count_option("The zone's length l; else the whole road.")] = None
    cycles: Annotated[int, _count_option("Measured cycles over all replicas.")] = 1_000_000
    detail: Annotated[bool, Option("--detail", help="Also measure stops and queues.")] = False
    beta: Annotated[
        float, _probability_option("--beta", "The exit probability β during green.")
    ] = 1
    v: Annotated[float, _probability_option("--v", "The original TASEP's hop probability.")] = 1
    rule: Annotated[
        Literal["bjh", "takayasu", "appert-santen"], Option(help="The slow-to-start rule.")
    ] = "bjh"
    feedback_density: Annotated[
        float | None,
        _probability_option("--feedback-density", "Woelki's feedback: its threshold density."),
    ] = None
    feedback_alpha: Annotated[
        float | None,
        _probability_option("--feedback-alpha", "Woelki's feedback: α from that density up."),
    ] = None
    keep_gap: Annotated[
        bool,
        Option("--keep-gap", help="In the zone during red, keep one empty site ahead."),
    ] = False


@dataclass(frozen=True, kw_only=True)
class PaperFlags(SimulationFlags):
    """Redraw the paper's figures and test its claims.

    To open the example called paper, write `ctasep window paper`.
    """

    out: Annotated[Path, Option(metavar="DIR", help="The folder for the pictures and CSV files.")]
    full: Annotated[bool, Option("--full", help="A million cycles a point, as in the paper.")] = (
        False
    )
