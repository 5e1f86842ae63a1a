"""The commands for a newcomer. Each imports its work late, so that other commands start quickly."""

from pathlib import Path
from typing import Annotated

import typer


def demo(
    port: Annotated[
        int | None,
        typer.Option(min=0, max=65535, help="The port to listen on: 8000, or else a free one."),
    ] = None,
    time_limit: Annotated[
        float, typer.Option(min=0.1, max=3600, metavar="S", help="Seconds to plan the day.")
    ] = 8,
) -> None:
    """Load an example day into a database of its own, plan it, publish it, and keep serving."""
    from app.demo.showing import show

    show(port, time_limit)


def example(
    folder: Annotated[Path, typer.Argument(help="Where to write the files.")] = Path("example"),
) -> None:
    """Write an example day, with scenarios, its network, a spreadsheet, and the day with a crew."""
    from app.demo.sample import write_files

    for path in write_files(folder):
        typer.echo(path)
    typer.echo(
        f"Next: daybefore solve {folder / 'day.json'} -o plan.json --time-limit 10", err=True
    )
