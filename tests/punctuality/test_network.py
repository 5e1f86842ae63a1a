from tests.days import small_day
from tests.service.submitting import DAY, expect

NETWORK = {name: value for name, value in small_day(timezone="UTC").items() if name != "demands"}


def frozen(dispatcher, **body):
    run = expect(dispatcher.post(f"/v1/days/{DAY}/runs", json=body))
    return expect(dispatcher.get(f"/v1/runs/{run['id']}/problem"))


def test_the_network_s_aim_and_delays_reach_each_run(dispatcher):
    assert not {"on_time", "delays"} & set(expect(dispatcher.put("/v1/network", json=NETWORK)))
    assert not {"on_time", "delays"} & set(frozen(dispatcher))
    given = {"on_time": 0.97, "delays": {"work": 0.3}}
    expect(dispatcher.put("/v1/network", json=NETWORK | given))
    assert given.items() <= expect(dispatcher.get("/v1/network")).items()
    problem = frozen(dispatcher)
    assert (problem["on_time"], problem["delays"]) == (
        0.97,
        {"drive": 0.2, "work": 0.3, "pace": 0.08},
    )
    refusal = dispatcher.put("/v1/network", json=NETWORK | {"on_time": 98}).json()
    assert "`on_time`: must be 1 or less" in refusal["detail"]
