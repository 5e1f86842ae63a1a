"""A request for a run can be repeated."""

from concurrent.futures import ThreadPoolExecutor

from fastapi.testclient import TestClient

from tests.network.town import DAY, answer, set_network


def post(client, key, day=DAY):
    return client.post(f"/v1/days/{day}/runs", headers={"Idempotency-Key": key})


def test_one_key_gives_one_run_even_at_the_same_moment(dispatcher, application):
    set_network(dispatcher)

    with (
        TestClient(application, headers=dispatcher.headers) as client,
        ThreadPoolExecutor() as pool,
    ):
        runs = list(pool.map(lambda _: answer(post(client, "one"), 202)["id"], range(4)))
    others = [post(dispatcher, "two"), post(dispatcher, "one", "2027-03-02")]

    assert len(set(runs)) == 1
    assert len({runs[0], *(answer(other, 202)["id"] for other in others)}) == 3
    assert answer(dispatcher.get("/v1/audit", params={"action": "run.start"}))["total"] == 3


def test_a_refusal_does_not_use_up_the_key_and_a_full_queue_gives_the_run(dispatcher, configure):
    configure(max_queued_runs=1)
    answer(post(dispatcher, "one"), 409)
    set_network(dispatcher)

    first = answer(post(dispatcher, "one"), 202)

    assert answer(post(dispatcher, "one"), 202)["id"] == first["id"]
    answer(post(dispatcher, "two"), 429)
