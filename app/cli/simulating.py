"""`simulate`, and its summary."""

from collections.abc import Iterator
from typing import Annotated

import typer

import daybefore
from app.cli.planning import PlanFile, ProblemFile
from daybefore import Simulation
from daybefore._for_service.formats import clock

WORST_SHOWN = 5


def simulate(
    problem_file: ProblemFile,
    plan_file: PlanFile,
    days: Annotated[int, typer.Option(min=1, metavar="N", help="How many days to replay.")] = 1000,
    seed: Annotated[int, typer.Option(metavar="N", help="Another seed gives other delays.")] = 0,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print every stop and hand-over, as JSON.")
    ] = False,
) -> None:
    """Replay a valid plan under random delays, and say how it fares."""
    result = daybefore.simulate(problem_file, plan_file, days=days, seed=seed)
    typer.echo(result.model_dump_json(indent=1) if as_json else "\n".join(_lines(result)))


def _lines(result: Simulation) -> Iterator[str]:
    yield f"Replayed   {result.days:,} day{'' if result.days == 1 else 's'}, seed {result.seed}"
    for label, figures in (("On time", result), ("Bad day", result.bad_day)):
        yield (
            f"{label:<11}{figures.on_time:.1%} on time, "
            f"{figures.over_10_minutes_late:.1%} over 10 minutes late, "
            f"the latest by {figures.longest_lateness_s / 60:.0f} min"
        )
    overruns = (f"{kind} {overrun.share:.1%}" for kind, overrun in result.overruns)
    yield f"Overrun    {', '.join(overruns)}"
    for stop in sorted(result.stops, key=lambda stop: -stop.late)[:WORST_SHOWN]:
        if stop.late:
            yield (
                f"At risk    {stop.demand} ({stop.vehicle}): late on {stop.late:.1%} of days, "
                f"likely {_minute(stop.likely_from)} to {_minute(stop.likely_to)}"
            )
    for one in sorted(result.handovers, key=lambda one: -one.late_stops)[:WORST_SHOWN]:
        if one.late_stops:
            yield (
                f"Hand-over  {one.satellite} at {_minute(one.planned)}: "
                f"{one.freighter} waits {one.freighter_wait_s / 60:.1f} min and "
                f"{one.truck} {one.truck_wait_s / 60:.1f} min, "
                f"which makes {one.late_stops:.2f} stops late a day"
            )


def _minute(seconds: float) -> str:
    return clock(seconds // 60 * 60)
