"""The demo: the real service on a database that lasts as long as it runs."""

import datetime
import os
import signal
import socket
import tempfile
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from dataclasses import dataclass
from pathlib import Path
from zoneinfo import ZoneInfo

import typer

from app.accounts.keys import create_key
from app.accounts.schemas import NewKey
from app.core import clock
from app.core.database import Database
from app.core.errors import Unavailable
from app.core.migrating import migrate
from app.core.settings import forget_settings, get_settings
from app.demands.submit import Submission, submit_demands
from app.demo.city import TIMEZONE, example_demands
from app.demo.crew import crew_demands, crew_network
from app.demo.sample import SAMPLE_CARRIER, sample_csv
from app.dispatch.starting import start_run
from app.network.store import save_network
from app.pages.links import sign_in_link
from app.roster.links import make_link
from app.runs.reading import get_run, load_plan
from app.runs.schemas import RunRequest
from app.runs.tables import Run
from app.schedules.publishing import publish
from app.server import serving
from daybefore import InputError

HOST, PORT = "127.0.0.1", 8000
ACTOR = "demo"

_WELCOME = """
Published {day}: {served} of {demands} demands, {vehicles} vehicles, {km:.0f} km, cost {cost:.2f}.
Under ordinary delays, {street[on_time]:.0%} of its stops are on time.

Open the plan (this link signs you in as the dispatcher):
  {link}

Keys, for {url}/sign-in and for the API at {url}/docs:
  dispatcher  {dispatcher}
  carrier     {carrier}  ({carrier_name})
  customer    {customer}  ({customer_name})

What {rider} sees on a phone: {rider_link}

A spreadsheet to upload as the carrier: {sample}

Serving until Ctrl-C. The demo's database is then removed."""


def show(port: int | None, time_limit_s: float) -> None:
    """Serve, and meanwhile take the example day through the service's own worker."""
    listener = _listen(port)
    url = f"http://{HOST}:{listener.getsockname()[1]}"
    # SIGTERM must remove the folder, as Ctrl-C does.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with (
        suppress(KeyboardInterrupt),
        tempfile.TemporaryDirectory(prefix="daybefore-demo-") as folder,
        closing(_own_database(Path(folder))) as database,
        ThreadPoolExecutor(1) as background,
    ):
        demo = _Demo(database, url, Path(folder), threading.Event())
        run_id = demo.load(time_limit_s)
        finishing = background.submit(demo.finish, run_id)
        try:
            serving.serve(database, listener)
        finally:
            demo.stopping.set()
        finishing.result()


def _listen(port: int | None) -> socket.socket:
    try:
        return serving.listen(HOST, PORT if port is None else port)
    except Unavailable as error:
        if port is not None:
            raise InputError([f"{error.detail} Choose another with --port."]) from None
        return serving.listen(HOST, 0)


def _own_database(folder: Path) -> Database:
    """The worker reads the environment too, and must not find a real deployment there."""
    os.environ["DAYBEFORE_DATABASE_URL"] = f"sqlite:///{folder / 'demo.db'}"
    for name in ("DAYBEFORE_BROKER_URL", "DAYBEFORE_PUBLIC_URL"):
        os.environ.pop(name, None)
    os.environ.setdefault("DAYBEFORE_LOG_LEVEL", "warning")
    forget_settings()
    database = Database(get_settings().database_url)
    migrate(database)
    return database


@dataclass(frozen=True)
class _Demo:
    database: Database
    url: str
    folder: Path
    stopping: threading.Event

    def load(self, time_limit_s: float) -> int:
        """Store the network and tomorrow's demands, and queue their run."""
        day = clock.now().astimezone(ZoneInfo(TIMEZONE)).date() + datetime.timedelta(days=1)
        typer.echo(f"Loading the example city and its demands for {day}.", err=True)
        with self.database.write() as session:
            save_network(session, crew_network(), ACTOR)
            submit_demands(session, Submission(day, None, by_dispatcher=True), crew_demands())
            return start_run(session, day, RunRequest(time_limit_s=time_limit_s), ACTOR).id

    def finish(self, run_id: int) -> None:
        """Publish the run once it ends. A failure stops the server, which then reports it."""
        try:
            if run := self._follow(run_id):
                typer.echo("Publishing the plan.", err=True)
                typer.echo(self._publish(run))
        except Exception:
            os.kill(os.getpid(), signal.SIGTERM)
            raise

    def _follow(self, run_id: int) -> Run | None:
        said = None
        while not self.stopping.wait(0.2):
            with self.database.read() as session:
                run = get_run(session, run_id)
            if run.status == "succeeded":
                return run
            if run.status in ("failed", "cancelled"):
                raise RuntimeError(run.error or "the example's run was cancelled")
            if (news := _news(run)) not in (None, said):
                typer.echo(said := news, err=True)
        return None

    def _publish(self, run: Run) -> str:
        customer = next(d["customer"] for d in example_demands() if d["carrier"] == SAMPLE_CARRIER)
        holders = (
            NewKey(role="dispatcher", name=ACTOR),
            NewKey(role="carrier", name=SAMPLE_CARRIER),
            NewKey(role="customer", name=customer, carrier=SAMPLE_CARRIER),
        )
        with self.database.write() as session:
            publish(session, run.id, ACTOR)
            keys = {new.role: create_key(session, new, ACTOR).key for new in holders}
            rider = load_plan(session, run.id).freighters[0].id
            token = make_link(session, rider, ACTOR)
        sample = self.folder / "demands.csv"
        sample.write_text(sample_csv(), encoding="utf-8-sig")
        return _WELCOME.format(
            **(run.figures or {}),
            **keys,
            day=run.day,
            url=self.url,
            link=sign_in_link(self.url, keys["dispatcher"], f"/runs/{run.id}/plan"),
            carrier_name=SAMPLE_CARRIER,
            customer_name=customer,
            rider=rider,
            rider_link=f"{self.url}/sheets/{token}",
            sample=sample,
        )


def _news(run: Run) -> str | None:
    progress = run.progress or {}
    if progress.get("phase") == "compiling":
        return "Compiling the search. That takes a minute or two, and only this once."
    if progress.get("cost") is not None:
        return f"Planning for {run.options['time_limit_s']:g} s."
    return None
