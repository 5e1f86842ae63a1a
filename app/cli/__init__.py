"""The `daybefore` command. Each command imports what is heavy only when it runs."""

import os
import sys
from typing import Annotated

import typer

from app.cli import service
from app.cli.comparing import compare
from app.cli.planning import check, compile_search, solve
from app.cli.simulating import simulate
from app.demo.commands import demo, example
from daybefore import InputError, __version__

BAD_INPUT = 2
FAILED = 3

commands = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _show_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"daybefore {__version__}")
        raise typer.Exit


@commands.callback()
def _options(
    _: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Plan tomorrow's deliveries for a two-tier city logistics system."""


for command in (solve, check, simulate, compare, example, demo):
    commands.command()(command)
commands.command("compile")(compile_search)
service.register(commands)


def main(arguments: list[str] | None = None) -> None:
    """Run a command, and exit. Whatever goes wrong ends as sentences on stderr."""
    try:
        commands(arguments, prog_name="daybefore")
    except InputError as error:
        typer.echo(str(error), err=True)
        sys.exit(BAD_INPUT)
    except Exception as error:
        if os.environ.get("DAYBEFORE_TRACEBACK"):
            raise
        cause = str(error).rstrip(".") or type(error).__name__
        typer.echo(f"Daybefore failed: {cause}. Set DAYBEFORE_TRACEBACK=1 to see where.", err=True)
        sys.exit(FAILED)
