"""A day from carriers' keys to a customer's schedule, through real processes."""

import subprocess
import sys
from itertools import groupby

import pytest

from app.demo.city import example_day
from daybefore import check
from tests.service.deployment import wait_until
from tests.service.submitting import DAY, expect, start


@pytest.mark.databases("postgresql")
def test_a_day_goes_through_celery_redis_and_postgresql(deployment):
    service = deployment("celery")
    desk = service.dispatcher
    network = example_day(demands=30).model_dump(mode="json", exclude_none=True)
    demands = sorted(network.pop("demands"), key=lambda demand: demand["carrier"])
    expect(desk.put("/v1/network", json=network))
    for name, own in groupby(demands, key=lambda demand: demand["carrier"]):
        expect(service.client("carrier", name).post(f"/v1/days/{DAY}/demands", json=list(own)))

    run = service.wait_for_run(start(desk, iteration_limit=200))
    path = f"/v1/runs/{run['id']}"
    expect(desk.post(f"{path}/publish"))

    assert (run["figures"]["served"], run["attempt"]) == (30, 1)
    assert check(desk.get(f"{path}/problem").json(), desk.get(f"{path}/plan").json()).valid
    first = demands[0]
    customer = service.client("customer", first["customer"], first["carrier"])
    items = expect(customer.get(f"/v1/days/{DAY}/schedule"))["items"]
    assert first["id"] in [item["demand"] for item in items]
    assert all(
        item["eta"].startswith(DAY) and item["carrier"] == first["carrier"] for item in items
    )
    wait_until(lambda: desk.get("/readyz").is_success, "readiness")
    assert f'"run_id": {run["id"]}' in service.log()
    assert desk.key not in service.log() and customer.key not in service.log()


def test_the_api_imports_no_solver():
    script = (
        "import sys; from app.server.application import create_app; create_app().openapi();"
        "print(sorted({'numba', 'ortools', 'worker'} & set(sys.modules)))"
    )

    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)

    assert result.stdout.strip() == "[]", result.stderr
