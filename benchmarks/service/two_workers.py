"""What a second Celery worker gains: two for 60% of the time of one, on a fresh day.

    python -m benchmarks.service.two_workers PROBLEM [--demands 6000] [--seconds 100] [--seed 11]

It starts a PostgreSQL and a Redis of its own.
"""

import argparse
import os
from contextlib import ExitStack, closing
from pathlib import Path

from benchmarks.fresh_days import fresh_day
from benchmarks.markdown import table
from benchmarks.quality.running import compile_search
from benchmarks.service.own_database import own_database
from tests.service.deployment import Deployment, wait_until
from tests.service.own_servers import own_redis
from tests.service.submitting import expect, start, submit_day


def main() -> None:
    """Print a row for each of the two runs."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("problem", type=Path, help="the day that the fresh one is like")
    parser.add_argument("--demands", type=int, default=6000)
    parser.add_argument("--seconds", type=float, default=100, help="for one worker")
    parser.add_argument("--seed", type=int, default=11, help="of the fresh day")
    options = parser.parse_args()
    compile_search()
    rows = []
    with ExitStack() as cleanup:
        database, folder = cleanup.enter_context(own_database())
        os.environ["DAYBEFORE_BROKER_URL"] = cleanup.enter_context(own_redis()).url
        service = cleanup.enter_context(closing(Deployment(database, folder)))
        desk = service.dispatcher
        for _ in range(2):
            service.start_worker()
        service.start_api()
        wait_until(lambda: "daybefore_workers 2" in desk.get("/metrics").text, "both workers")
        submit_day(desk, fresh_day(options.problem, options.seed, options.demands))
        for workers, limit_s in ((1, options.seconds), (2, 0.6 * options.seconds)):
            run_id = start(desk, workers=workers, time_limit_s=limit_s)
            service.wait_for_run(run_id)
            plan = expect(desk.get(f"/v1/runs/{run_id}/plan"))
            took_part = plan["solver"].get("workers", 1)
            rows.append(
                [took_part, f"{limit_s:.0f}", f"{plan['cost']:,.0f}", len(plan["unserved"])]
            )
    print(table(["Workers that took part", "Seconds", "Cost", "Unserved"], rows))


if __name__ == "__main__":
    main()
