"""The commands that run the service. Each imports it late, so that `solve` starts quickly."""

import getpass
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from enum import StrEnum
from importlib.resources import files
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from pydantic import ValidationError

    from app.core.database import Database

keys = typer.Typer(help="Make, list and revoke keys.", no_args_is_help=True)


class RoleName(StrEnum):
    """The choices of `--role`."""

    DISPATCHER = "dispatcher"
    CARRIER = "carrier"
    CUSTOMER = "customer"


def register(application: typer.Typer) -> None:
    """Add these commands to the command line."""
    for command in (serve, worker, migrate):
        application.command()(command)
    application.command("street-profiles")(street_profiles)
    application.add_typer(keys, name="keys")


def serve(
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, help="The port to listen on.")] = 8000,
) -> None:
    """Serve the API and the pages. With no broker, also migrate and run a worker."""
    from app.server import serving

    with opened_database() as database:
        serving.serve(database, serving.listen(host, port))


def worker(
    concurrency: Annotated[int, typer.Option(min=1, help="How many runs to solve at once.")] = 1,
) -> None:
    """Do queued runs, start nightly ones, and send webhooks."""
    from app.server.serving import worker_command

    with opened_database():
        command = worker_command("--concurrency", str(concurrency))
    os.execv(command[0], command)


def migrate() -> None:
    """Create the database's tables, or bring them up to this version."""
    with opened_database(may_migrate=True):
        typer.echo("The database is up to date.", err=True)


def street_profiles(
    folder: Annotated[Path, typer.Argument(help="Where to write them.")] = Path("profiles"),
) -> None:
    """Write OSRM profiles for a truck and a cargo bike. Files that are there already stay."""
    folder.mkdir(parents=True, exist_ok=True)
    for profile in sorted((files("app.streets") / "profiles").iterdir(), key=str):
        path = folder / profile.name
        if path.exists():
            typer.echo(f"{path} is there already, and stays as it is.", err=True)
        else:
            path.write_bytes(profile.read_bytes())
            typer.echo(path)


@keys.command("create")
def create_key(
    role: Annotated[RoleName, typer.Option(help="What the key may do.")],
    name: Annotated[
        str, typer.Option(help="A dispatcher's name, a carrier's id, or a customer's label.")
    ],
    carrier: Annotated[str | None, typer.Option(help="The carrier of a customer's label.")] = None,
) -> None:
    """Make a key, and print it. It cannot be shown again."""
    from app.accounts import keys
    from app.accounts.schemas import NewKey

    if role == RoleName.CUSTOMER and carrier is None:
        raise _refuse("A customer's key needs --carrier, since each carrier has its own labels.")
    with opened_database() as database, database.write() as session:
        new = NewKey(role=role.value, name=name, carrier=carrier)
        created = keys.create_key(session, new, _actor())
    typer.echo(created.key)


@keys.command("list")
def list_keys() -> None:
    """List every key, without its secret."""
    from rich.console import Console
    from rich.table import Table

    from app.accounts import keys
    from app.core.dependencies import LARGEST_ID
    from app.core.paging import Paging

    table = Table("id", "role", "name", "carrier", "created", "revoked", box=None)
    with opened_database() as database, database.read() as session:
        for key in keys.list_keys(session, Paging(limit=LARGEST_ID)).items:
            days = [f"{at:%Y-%m-%d}" if at else "" for at in (key.created_at, key.revoked_at)]
            table.add_row(str(key.id), key.role, key.name, key.carrier, *days)
    Console(markup=False, emoji=False).print(table)


@keys.command("revoke")
def revoke_key(
    key_id: Annotated[
        int, typer.Argument(metavar="ID", min=1, max=2**31 - 1, help="As `keys list` shows it.")
    ],
) -> None:
    """Revoke a key, at once and for good."""
    from app.accounts import keys

    with opened_database() as database, database.write() as session:
        keys.revoke_key(session, key_id, _actor())
    typer.echo(f"Key {key_id} is revoked.", err=True)


@contextmanager
def opened_database(*, may_migrate: bool = False) -> Iterator["Database"]:
    """The database of the settings, at this version's schema. A failure ends as a sentence.

    With a broker, an earlier version may still be at work on other machines, so only `migrate`
    changes a schema that exists.
    """
    from alembic.util import CommandError
    from pydantic import ValidationError
    from sqlalchemy.exc import DBAPIError

    from app.core import migrating
    from app.core.database import Database
    from app.core.errors import ServiceError
    from app.core.settings import get_settings

    try:
        settings = get_settings()
        database = Database(settings.database_url)
        if not migrating.is_migrated(database):
            if settings.broker_url and not may_migrate and migrating.applied_revisions(database):
                raise _refuse("The database is not at this version. Run `daybefore migrate`.")
            migrating.migrate(database)
        yield database
        database.close()
    except ValidationError as error:
        raise _refuse(_sentences(error)) from None
    except DBAPIError as error:
        raise _refuse(f"The database failed: {str(error.orig).splitlines()[0]}", code=1) from None
    except CommandError as error:
        raise _refuse(f"The database is from a later version of Daybefore. {error}.") from None
    except ServiceError as error:
        raise _refuse(error.detail) from None


def _sentences(error: "ValidationError") -> str:
    """Name each bad value as the user gave it: a variable, or an option."""
    sentences = []
    for fault in error.errors():
        name = "".join(map(str, fault["loc"][:1]))
        given = f"DAYBEFORE_{name.upper()}" if error.title.endswith("Settings") else f"--{name}"
        message = fault["msg"].removeprefix("Value error, ")
        sentences.append(f"{given}: {message}." if name else f"{message}.")
    return " ".join(sentences)


def _refuse(sentence: str, code: int = 2) -> typer.Exit:
    typer.echo(sentence, err=True)
    return typer.Exit(code)


def _actor() -> str:
    with suppress(KeyError, OSError):
        return f"{getpass.getuser()} (command line)"
    return "command line"
