"""A night in real processes, with a published schedule and a run under way to be harmed."""

from contextlib import ExitStack, closing, contextmanager

from app.core.database import Database
from app.core.migrating import migrate
from app.demo.city import example_day
from app.runs.tables import StoredPlan
from daybefore import check
from tests.faults.endings import count_endings, watch_endings
from tests.service.deployment import Deployment, wait_until
from tests.service.submitting import DAY, expect, start, submit_day

DEMANDS = 40
QUICK_TICKS = {"tick_s": 0.2, "resend_s": 1}
SHORT_LEASE_S, LONG_LEASE_S = 3, 600
"""A worker's lease is short only where a test waits it out. On a busy machine it may run out
by itself, so nothing else counts attempts under it."""


@contextmanager
def night_on(database_url, broker_url, configure, folder):
    configure(database_url=database_url, broker_url=broker_url or "", **QUICK_TICKS)
    with ExitStack() as cleanup:
        database = cleanup.enter_context(closing(Database(database_url)))
        migrate(database)
        watch_endings(database)
        deployment = cleanup.enter_context(closing(Deployment(database, folder)))
        cleanup.callback(lambda: print(deployment.log()))
        if broker_url:
            deployment.start_worker()
        deployment.start_api()
        yield Night(deployment)


class Night:
    def __init__(self, deployment):
        self.deployment, self.desk = deployment, deployment.dispatcher
        submit_day(self.desk, example_day(demands=DEMANDS))
        first = self.start_run(iteration_limit=50)
        assert deployment.wait_for_run(first)["status"] == "succeeded"
        expect(self.desk.post(f"/v1/runs/{first}/publish"))
        self.schedule = self.read(f"/v1/days/{DAY}/schedule")

    def read(self, path):
        return expect(self.desk.get(path))

    def start_run(self, **request):
        """With no iteration limit, the run goes on until the test stops it."""
        return start(self.desk, method="search", time_limit_s=3600, **request)

    def run_under_way(self):
        """A run that has stored a plan, and that plan's cost."""
        run_id = self.start_run()

        def stored():
            with self.deployment.database.read() as session:
                return session.get(StoredPlan, run_id)

        return run_id, wait_until(stored, "a first plan").figures["cost"]

    def wait_for_attempt(self, run_id, attempt):
        self.deployment.wait_for_run(run_id, lambda run: run["attempt"] >= attempt)

    def finish(self, run_id, cost_before=float("inf")):
        """Stop the run, and see that nothing was lost or doubled."""
        expect(self.desk.post(f"/v1/runs/{run_id}/stop"))
        run = self.deployment.wait_for_run(run_id)
        assert run["status"] == "succeeded", run
        plan = self.read(f"/v1/runs/{run_id}/plan")
        assert check(self.read(f"/v1/runs/{run_id}/problem"), plan).valid
        assert plan["unserved"] == [] and plan["cost"] <= cost_before + 0.01
        wait_until(lambda: not self.deployment.processes("worker.solver"), "no solver", 30)
        assert count_endings(self.deployment.database)[run_id] == 1
        assert self.read(f"/v1/days/{DAY}/demands")["total"] == DEMANDS
        assert self.read(f"/v1/days/{DAY}/schedule") == self.schedule
        return run
