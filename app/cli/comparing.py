"""`compare`, and its table."""

import itertools
from collections.abc import Callable, Iterator
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer
from pydantic import BaseModel
from rich.console import Console
from rich.table import Table

import daybefore
from app.cli.output import require_writable, write_file
from app.cli.planning import ProblemFile, Quiet, Threads
from app.cli.terminal import stop_requests
from daybefore import Comparison, InputError
from daybefore._for_service.formats import load
from daybefore._for_service.planning import (
    Figures,
    Outcome,
    Study,
    comparison_csv,
    read_study,
    study_days,
)

Row = tuple[str, str]


class Format(StrEnum):
    """The choices of `--format`."""

    TABLE = "table"
    JSON = "json"
    CSV = "csv"


def compare(
    problem_file: ProblemFile,
    scenarios_file: Annotated[
        Path, typer.Argument(metavar="SCENARIOS", help="A scenarios file, or a sites file.")
    ],
    shown_as: Annotated[Format, typer.Option("--format", help="What to print.")] = Format.TABLE,
    json_file: Annotated[
        Path | None, typer.Option("--json", metavar="FILE", help="Also write JSON.")
    ] = None,
    csv_file: Annotated[
        Path | None, typer.Option("--csv", metavar="FILE", help="Also write CSV.")
    ] = None,
    time_limit: Annotated[
        float | None, typer.Option(min=0, metavar="S", help="Seconds for each plan. [default: 10]")
    ] = None,
    iterations: Annotated[
        int | None, typer.Option(min=0, metavar="N", help="Iterations for each plan.")
    ] = None,
    seeds: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="Plans for each design. [default: 3]")
    ] = None,
    more_days: Annotated[
        list[Path] | None,
        typer.Option("--day", metavar="FILE", help="With a sites file: a further day of demand."),
    ] = None,
    threads: Threads = 1,
    quiet: Quiet = False,
) -> None:
    """Compare designs of a system, or search for satellites' sites. Options override the file."""
    days = [problem_file, *(more_days or [])]
    require_writable([json_file, csv_file], inputs=[*days, scenarios_file])
    overrides: dict[str, object] = {} if seeds is None else {"seeds": seeds}
    if time_limit is not None or iterations is not None:
        overrides |= {"time_limit_s": time_limit, "iteration_limit": iterations}
    asked = load(scenarios_file)
    if isinstance(asked, dict) and "candidates" in asked:
        # These load NumPy, which would slow the start of every other command.
        from app.cli.sites import best_sites, sites_table
        from app.studies.sites.table import results_csv

        sets = best_sites(days, asked | overrides, threads=threads, quiet=quiet)
        texts = _as_json(sets), results_csv(sets), _as_text(sites_table(sets))
    elif more_days:
        raise InputError(["--day goes with a sites file, which has `candidates`."])
    else:
        scenarios = read_study(asked if isinstance(asked, dict | list) else scenarios_file)
        designs = _compared(problem_file, read_study(dict(scenarios) | overrides), threads, quiet)
        texts = _as_json(designs), comparison_csv(designs), _as_text(_table(designs))
    by_format = dict(zip((Format.JSON, Format.CSV, Format.TABLE), texts, strict=True))
    for path, kind in ((json_file, Format.JSON), (csv_file, Format.CSV)):
        if path is not None:
            write_file(path, by_format[kind])
    typer.echo(by_format[shown_as], nl=False)


def _compared(problem_file: Path, study: Study, threads: int, quiet: bool) -> Comparison:
    problem = daybefore.read_problem(problem_file)
    study_days(problem, study)  # A faulty scenario is refused before any plan is announced.
    with stop_requests() as should_stop:
        on_plan = None if quiet else _announcer(study)
        return daybefore.compare(
            problem, study, threads=threads, on_plan=on_plan, should_stop=should_stop
        )


def _announcer(study: Study) -> Callable[[str, int, Figures], None]:
    total, numbers = len(study.names) * study.seeds, itertools.count(1)
    each = "" if study.limit_s is None else f" of up to {study.limit_s:g} s each"
    typer.echo(f"Making {total} plans{each}.", err=True)

    def announce(name: str, seed: int, figures: Figures) -> None:
        result = f"cost {figures.cost:,.2f}, {figures.unserved} unserved"
        typer.echo(f"{next(numbers)}/{total}  {name}, seed {seed}: {result}", err=True)

    return announce


def _table(comparison: Comparison) -> Table:
    """A column for each design, since a study has more figures than designs."""
    table = Table("", box=None, pad_edge=False)
    for outcome in comparison.scenarios:
        table.add_column(outcome.name, justify="right", max_width=24)
    for rows in (_verdict_rows, _cost_rows, _fleet_rows, _travel_rows, _satellite_rows):
        columns = [dict(rows(outcome)) for outcome in comparison.scenarios]
        for label in {label: None for column in columns for label in column}:
            table.add_row(label, *(column.get(label, "-") for column in columns))
        table.add_row()
    return table


def _as_json(results: BaseModel) -> str:
    return results.model_dump_json(indent=1) + "\n"


def _as_text(table: Table) -> str:
    # Wider than any screen: a figure must never be cut short to make the table fit.
    console = Console(markup=False, emoji=False, highlight=False, width=10_000)
    with console.capture() as capture:
        console.print(table)
    return "\n".join(line.rstrip() for line in capture.get().rstrip().splitlines()) + "\n"


def _verdict_rows(outcome: Outcome) -> Iterator[Row]:
    yield "Verdict", outcome.verdict
    yield "Mean cost", f"{outcome.mean_cost:,.2f}"
    yield "  against base", "-" if outcome.change is None else f"{outcome.change:+.1%}"
    if outcome.cost_deviation is not None:
        yield "  deviation over seeds", f"{outcome.cost_deviation:,.2f}"
    if outcome.on_time is not None:
        yield "On time under delays", f"{outcome.on_time:.1%}"
    if (street := outcome.figures.street) is not None:
        yield "  best plan, on a bad day", f"{street.bad_day.on_time:.1%}"
    yield "Served", f"{outcome.figures.served:,}"
    yield "Unserved", f"{outcome.figures.unserved:,}"


def _cost_rows(outcome: Outcome) -> Iterator[Row]:
    yield "Best plan's cost", f"{outcome.figures.cost:,.2f}"
    for part, cost in outcome.figures.cost_parts.items():
        yield f"  {part}", f"{cost:,.2f}"


def _fleet_rows(outcome: Outcome) -> Iterator[Row]:
    yield "Vehicles", str(outcome.figures.vehicles)
    for name, count in outcome.figures.vehicles_by_type.items():
        yield f"  {name} (km)", f"{count} ({outcome.figures.km_by_type[name]:,.0f})"


def _travel_rows(outcome: Outcome) -> Iterator[Row]:
    figures = outcome.figures
    for name, tier in (("Truck", figures.trucks), ("Freighter", figures.freighters)):
        yield f"{name} km", f"{tier.km:,.1f}"
        yield f"{name} empty km", f"{tier.empty_km:,.1f}"
        yield f"{name} load factor", "-" if tier.load_factor is None else f"{tier.load_factor:.0%}"
    yield "CO2 kg", f"{figures.co2_kg:,.1f}"


def _satellite_rows(outcome: Outcome) -> Iterator[Row]:
    for satellite in outcome.figures.satellites:
        yield f"{satellite.id}: demands", f"{satellite.demands:,}"
        for unit, amount in satellite.size.items():
            yield f"{satellite.id}: {unit}", f"{amount:,.1f}"
        peaks = f"{satellite.peak_truck_bays} / {satellite.peak_freighter_bays}"
        yield f"{satellite.id}: peak truck / freighter bays", peaks
