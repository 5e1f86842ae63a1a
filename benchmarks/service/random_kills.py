"""Does many short runs while killing processes at random, and counts those lost or doubled.

    python -m benchmarks.service.random_kills [--runs 200] [--runner celery|embedded] [--seed 0]

It starts a PostgreSQL and a Redis of its own. A run is lost if it does not end, or ends with
neither a valid plan nor a cause. It is doubled if the database saw it end more than once.
"""

import argparse
import os
import random
import sys
import tempfile
import time
from collections import Counter
from contextlib import ExitStack, closing, suppress
from pathlib import Path
from subprocess import Popen

import psutil
from sqlalchemy import func, select

from app.core.database import Database
from app.core.migrating import migrate
from app.demo.city import example_day
from app.runs.reading import load_plan, load_problem
from app.runs.tables import Run
from daybefore import check
from daybefore._search import compile_kernels
from tests.faults.endings import count_endings, watch_endings
from tests.faults.night import QUICK_TICKS, SHORT_LEASE_S
from tests.service.deployment import Deployment
from tests.service.own_servers import Server, own_postgresql, own_redis
from tests.service.submitting import start, submit_day

WORKERS = 2
IN_FLIGHT = 6
STALLED_AFTER_S = 180


class Saboteur:
    """Kills one process, and starts it again as a service manager would."""

    def __init__(self, deployment: Deployment, servers: dict[str, Server], seed: int) -> None:
        self.deployment, self.servers = deployment, servers
        self.random = random.Random(seed)
        self.kills: Counter[str] = Counter()
        self.workers: list[Popen[bytes]] = []

    def strike(self) -> None:
        """Solvers and workers are hit most, since they hold the runs."""
        victim = self.random.choice(["solver"] * 3 + ["worker"] * 3 + ["api", *self.servers])
        # Looking now also notes the processes that this kill could leave as orphans.
        alive = self.deployment.processes("worker" if victim == "worker" else "worker.solver")
        if victim in self.servers:
            self.servers[victim].stop()
            self.servers[victim].start()
        elif victim == "api":
            self.deployment.api.kill()
            self.deployment.api.wait()
            self.deployment.start_api()
        elif alive:
            with suppress(psutil.NoSuchProcess):
                self.random.choice(alive).kill()
        else:
            return
        self.kills[victim] += 1

    def restart_workers(self) -> None:
        """A worker also exits if the database is down as it starts."""
        self.workers = [worker for worker in self.workers if worker.poll() is None]
        embedded = 0 if self.servers else 1
        while embedded + len(self.workers) < WORKERS:
            self.workers.append(self.deployment.start_worker())


def deploy(runner: str, cleanup: ExitStack) -> tuple[Deployment, dict[str, Server]]:
    """A running deployment that holds a small day, and the servers that it uses."""
    folder = Path(cleanup.enter_context(tempfile.TemporaryDirectory()))
    servers = {}
    settings = {**QUICK_TICKS, "lease_s": SHORT_LEASE_S}
    settings.update(database_url=f"sqlite:///{folder}/daybefore.db", broker_url="")
    if runner == "celery":
        servers["postgresql"] = cleanup.enter_context(own_postgresql())
        servers["redis"] = cleanup.enter_context(own_redis())
        settings.update(database_url=servers["postgresql"].url, broker_url=servers["redis"].url)
    os.environ.update({f"DAYBEFORE_{name.upper()}": str(value) for name, value in settings.items()})
    database = cleanup.enter_context(closing(Database(str(settings["database_url"]))))
    migrate(database)
    watch_endings(database)
    deployment = cleanup.enter_context(closing(Deployment(database, folder)))
    deployment.start_api()
    submit_day(deployment.dispatcher, example_day(demands=30))
    return deployment, servers


def do_runs(saboteur: Saboteur, runs: int, kill_every_s: float) -> list[int]:
    """Keep a few runs in flight until all have ended, or nothing moves. Returns their ids."""
    deployment, accepted, ended = saboteur.deployment, list[int](), 0
    moved_at = next_kill = time.monotonic()
    while ended < runs and time.monotonic() < moved_at + STALLED_AFTER_S:
        while len(accepted) < min(runs, ended + IN_FLIGHT):
            accepted.append(start(deployment.dispatcher, time_limit_s=0.5, method="search"))
        saboteur.restart_workers()
        if time.monotonic() >= next_kill:
            saboteur.strike()
            next_kill = time.monotonic() + saboteur.random.uniform(0, 2 * kill_every_s)
        time.sleep(0.2)
        with deployment.database.read() as session:
            now_ended = session.scalars(select(func.count(Run.finished_at))).one()
        if now_ended > ended:
            ended, moved_at = now_ended, time.monotonic()
            print(f"\r{ended} of {runs} runs have ended", end="", file=sys.stderr)
    print(file=sys.stderr)
    return accepted


def judge(deployment: Deployment, accepted: list[int]) -> dict[str, int]:
    """Count the outcomes, from the database."""
    counts = dict.fromkeys(["valid plan", "failed with a cause", "resumed", "lost"], 0)
    with deployment.database.read() as session:
        for run_id in accepted:
            run, outcome = session.get(Run, run_id), "lost"
            if run and run.status == "failed" and run.error:
                outcome = "failed with a cause"
            elif run and run.status == "succeeded":
                verdict = check(load_problem(session, run_id), load_plan(session, run_id))
                outcome = "valid plan" if verdict.valid else "lost"
            counts[outcome] += 1
            counts["resumed"] += run is not None and run.attempt > 1
    counts["doubled"] = sum(times > 1 for times in count_endings(deployment.database).values())
    counts["solvers left running"] = len(deployment.processes("worker.solver"))
    return counts


def main() -> None:
    """Print the counts, and exit with 1 unless the last three are 0."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--runs", type=int, default=200)
    parser.add_argument("--runner", choices=["celery", "embedded"], default="celery")
    parser.add_argument("--kill-every", type=float, default=5, metavar="SECONDS", help="on average")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    compile_kernels()
    with ExitStack() as cleanup:
        deployment, servers = deploy(arguments.runner, cleanup)
        saboteur = Saboteur(deployment, servers, arguments.seed)
        accepted = do_runs(saboteur, arguments.runs, arguments.kill_every)
        counts = judge(deployment, accepted)
    kills = {f"{victim} killed": times for victim, times in sorted(saboteur.kills.items())}
    for name, count in {"runs": len(accepted), **kills, **counts}.items():
        print(f"{name:22}{count:5}")
    sys.exit(bool(counts["lost"] or counts["doubled"] or counts["solvers left running"]))


if __name__ == "__main__":
    main()
