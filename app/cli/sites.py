"""`compare` with a sites file: where to put satellites."""

import itertools
from collections.abc import Callable, Sequence
from pathlib import Path

import typer
from rich.table import Table

import daybefore
from app.cli.terminal import stop_requests
from daybefore import InputError, Problem
from daybefore._for_service.formats import validate
from daybefore._for_service.sites import (
    Measured,
    SetResult,
    SiteQuestion,
    SiteResults,
    Trial,
    search_sites,
    with_candidates,
)


def best_sites(files: Sequence[Path], asked: object, *, threads: int, quiet: bool) -> SiteResults:
    """Search over the sets, with one problem file for each day of demand."""
    question = validate(SiteQuestion, asked)
    days = [_day(path, question) for path in files]
    with stop_requests() as should_stop:
        on_trial = None if quiet else _announcer(question, len(days))
        return search_sites(
            days, question, threads=threads, on_trial=on_trial, should_stop=should_stop
        )


def sites_table(results: SiteResults) -> Table:
    """A row for each set, with the best of all starred."""
    table = Table("Sites", "Set", box=None, pad_edge=False)
    for title in ("Cost a day", "of it, sites", "Unserved", "km", "CO2 kg", "On time %", "Seeds"):
        table.add_column(title, justify="right")
    for result in results.sets:
        table.add_row(
            f"{result.count}{' *' if result == results.best else ''}",
            ", ".join(result.sites),
            _with_noise(result, "cost"),
            f"{result.site_cost:,.1f}",
            f"{result.unserved:,.1f}",
            _with_noise(result, "km"),
            _with_noise(result, "co2_kg"),
            _with_noise(result, "on_time", 100),
            str(result.seeds),
        )
    return table


def _day(path: Path, question: SiteQuestion) -> Problem:
    problem = daybefore.read_problem(path)
    try:
        return with_candidates(problem, question)
    except InputError as error:
        raise InputError([f"{path}: {fault}" for fault in error.faults]) from None


def _announcer(question: SiteQuestion, days: int) -> Callable[[Trial, Measured], None]:
    total, numbers = question.trials * days, itertools.count(days, days)
    each = "" if question.limit_s is None else f" of up to {question.limit_s:g} s each"
    typer.echo(f"Making {total} plans{each}.", err=True)

    def announce(trial: Trial, found: Measured) -> None:
        cost = found.cost + question.daily_cost(trial.sites)
        what = f"{', '.join(trial.sites)}, seed {trial.seed}"
        result = f"cost {cost:,.2f}, {found.unserved:g} unserved"
        typer.echo(f"{next(numbers)}/{total}  {what}: {result}", err=True)

    return announce


def _with_noise(result: SetResult, name: str, scale: float = 1) -> str:
    value, deviation = getattr(result, name), getattr(result, f"{name}_deviation")
    if value is None:
        return "-"
    return f"{scale * value:,.1f}" + ("" if deviation is None else f" +/- {scale * deviation:,.1f}")
