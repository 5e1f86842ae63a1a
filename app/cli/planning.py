"""`solve`, `check` and `compile`."""

import time
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

import daybefore
from app.cli.output import require_writable, write_file
from app.cli.summary import plan_summary
from app.cli.terminal import COMPILING, progress_display, stop_requests
from daybefore._for_service.formats import plan_text
from daybefore._for_service.planning import DEFAULT_TIME_LIMIT_S

ProblemFile = Annotated[Path, typer.Argument(metavar="PROBLEM", help="A problem file.")]
PlanFile = Annotated[Path, typer.Argument(metavar="PLAN", help="A plan file, from any tool.")]
Threads = Annotated[int, typer.Option(min=1, metavar="N", help="How many cores to use.")]
Quiet = Annotated[bool, typer.Option("--quiet", "-q", help="Show no progress.")]


class MethodName(StrEnum):
    """The choices of `--method`."""

    AUTO = "auto"
    SEARCH = "search"
    DECOMPOSITION = "decomposition"
    EXACT = "exact"


def solve(
    problem_file: ProblemFile,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="PLAN", help="The plan file. [default: stdout]"),
    ] = None,
    time_limit: Annotated[
        float | None,
        typer.Option(min=0, metavar="S", help="Seconds, reading included. [default: 60]"),
    ] = None,
    iterations: Annotated[
        int | None,
        typer.Option(min=0, metavar="N", help="Stop after so many. Alone, it repeats exactly."),
    ] = None,
    seed: Annotated[int, typer.Option(metavar="N", help="Another seed gives another plan.")] = 0,
    threads: Threads = 1,
    method: Annotated[MethodName, typer.Option(help="How to plan.")] = MethodName.AUTO,
    start: Annotated[
        Path | None, typer.Option(metavar="PLAN", help="A plan to start from.")
    ] = None,
    report: Annotated[
        Path | None, typer.Option(metavar="FILE.html", help="Also write the map and timeline.")
    ] = None,
    quiet: Quiet = False,
) -> None:
    """Plan a day. Ctrl-C writes the best plan so far."""
    began = time.monotonic()
    if output == Path("-"):
        output = None
    if time_limit is None and iterations is None:
        time_limit = DEFAULT_TIME_LIMIT_S
    require_writable([output, report], inputs=[problem_file])
    with stop_requests() as should_stop:
        problem = daybefore.read_problem(problem_file)
        earlier = None if start is None else daybefore.read_plan(start)
        spent_s = time.monotonic() - began
        with progress_display(time_limit, quiet) as show:
            plan = daybefore.solve(
                problem,
                method=method.value,
                time_limit_s=None if time_limit is None else max(time_limit - spent_s, 0.0),
                iteration_limit=iterations,
                seed=seed,
                threads=threads,
                start=earlier,
                on_progress=show,
                should_stop=should_stop,
            )
        if output is None:
            typer.echo(plan_text(plan), nl=False)
        else:
            write_file(output, plan_text(plan))
    typer.echo(plan_summary(problem, plan), err=output is None)
    if report is not None:
        from app.pages.report import report_html

        write_file(report, report_html(problem, plan))


def check(
    problem_file: ProblemFile,
    plan_file: PlanFile,
) -> None:
    """Check a plan. Exit 0 if it is valid, and 1 with each broken rule."""
    problem = daybefore.read_problem(problem_file)
    plan = daybefore.read_plan(plan_file)
    verdict = daybefore.check(problem, plan)
    if not verdict.valid:
        typer.echo("\n".join(["The plan is not valid.", *map(str, verdict.findings)]))
        raise typer.Exit(1)
    typer.echo(f"The plan is valid.\n{plan_summary(problem, plan)}")


def compile_search() -> None:
    """Compile the search now, so that the first solve does not have to."""
    from daybefore._for_service.planning import compile_kernels, is_compiled

    if not is_compiled():
        typer.echo(COMPILING, err=True)
        compile_kernels()
    typer.echo("The search is compiled.", err=True)
