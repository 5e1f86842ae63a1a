"""Redis and PostgreSQL fail under a Celery deployment."""

import socket

from redis import Redis

from tests.service.deployment import wait_until
from tests.service.own_servers import read_only


def test_redis_may_lose_or_refuse_a_task(celery_night, redis):
    night = celery_night
    running, cost = night.run_under_way()
    lost = night.start_run()

    redis.stop()
    refused = night.start_run()
    assert night.desk.get("/readyz").json()["checks"]["broker"] == "unreachable"
    redis.start()

    for run_id in (running, lost, refused):
        night.desk.post(f"/v1/runs/{run_id}/stop")
    assert night.finish(refused)["attempt"] == night.finish(lost)["attempt"] == 1
    assert night.finish(running, cost)["attempt"] == 1
    assert night.desk.get("/readyz").status_code == 200


def test_a_run_outlives_a_crash_of_postgresql(celery_night, postgresql):
    night = celery_night
    run_id, cost = night.run_under_way()

    postgresql.stop()
    try:
        assert night.desk.get(f"/v1/runs/{run_id}").status_code == 503
        assert night.desk.get("/readyz").json()["checks"]["database"] == "unreachable"
        assert night.desk.get("/healthz").status_code == 200
        wait_until(
            lambda: "worker.supervisor" in night.deployment.log().rpartition("begins")[2],
            "the supervisor to notice",
        )
    finally:
        postgresql.start()

    assert night.finish(run_id, cost)["attempt"] == 1


def test_a_worker_and_its_run_outlive_servers_that_turn_read_only(celery_night, redis, postgresql):
    night = celery_night
    (worker,) = night.deployment.processes("worker")

    with Redis.from_url(redis.url) as client, socket.socket() as silent_primary:
        silent_primary.bind(("127.0.0.1", 0))
        client.replicaof(*silent_primary.getsockname())
        try:
            wait_until(lambda: "read only replica" in night.deployment.log(), "the worker", 60)
            assert night.desk.get("/readyz").json()["checks"]["broker"] == "read-only"
            run_id = night.start_run()
        finally:
            client.replicaof("NO", "ONE")
    night.deployment.wait_for_run(run_id, lambda run: run["status"] == "running")

    with read_only(postgresql.url):
        wait_until(lambda: "read-only transaction" in night.deployment.log(), "the worker", 60)

    assert night.finish(run_id)["attempt"] == 1
    assert night.deployment.processes("worker") == [worker]
