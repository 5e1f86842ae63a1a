import pytest

from tests.days import stop
from tests.outcomes.days import (
    CAFE,
    NEXT_DAY,
    SHOP,
    frozen_day,
    frozen_plan,
    items,
    publish,
    record,
)
from tests.outcomes.phones import tap
from tests.service.submitting import DAY, expect

COPY = f"shop@{DAY}"


def carry(dispatcher):
    return expect(dispatcher.post(f"/v1/days/{DAY}/carry-over"))["carried"]


def tomorrows(dispatcher):
    return expect(dispatcher.get(f"/v1/days/{NEXT_DAY}/demands"))["items"]


def test_a_failed_order_is_carried_and_both_days_can_be_published(run, database, dispatcher):
    record(dispatcher, CAFE | {"outcome": "done"}, SHOP | {"outcome": "failed"})

    assert (carry(dispatcher), carry(dispatcher)) == (1, 0)

    publish(database, dispatcher)  # The failed order is still aboard in today's new plan.
    assert [(each["id"], each["priority"]) for each in tomorrows(dispatcher)] == [(COPY, 1)]
    tomorrow = frozen_day(NEXT_DAY)
    tomorrow["demands"][1]["reference"] = COPY
    publish(database, dispatcher, tomorrow)
    assert items(dispatcher, NEXT_DAY)[COPY]["outcome"] is None


@pytest.mark.parametrize("correction", ["done", None])
def test_the_copy_goes_if_the_order_had_not_failed(run, dispatcher, correction):
    record(dispatcher, SHOP | {"outcome": "failed"})
    assert carry(dispatcher) == 1

    record(dispatcher, SHOP | {"outcome": correction})

    assert (tomorrows(dispatcher), carry(dispatcher)) == ([], 0)


@pytest.mark.databases("sqlite")
def test_only_the_pieces_that_failed_are_carried(run, database, dispatcher):
    plan = frozen_plan()
    plan["parts"] = [{"id": n, "demand": "bolt:shop", "pieces": p} for n, p in (("a", 3), ("b", 2))]
    (yard, market, _), rider = plan["trucks"][0]["stops"], plan["freighters"][0]["stops"]
    yard["load"] = market["unload"] = ["acme:cafe", "a", "b"]
    rider[1]["load"], rider[3]["unload"] = ["acme:cafe", "a"], ["a"]
    second = [
        stop("depot", "shed", 1900),
        stop("satellite", "market", 2000, depart=2100, load=["b"]),
        stop("customer", "bolt:shop", 2500, depart=2560, unload=["b"]),
        stop("depot", "shed", 3060),
    ]
    plan["freighters"].append({"id": "F2", "type": "bike", "stops": second})
    publish(database, dispatcher, frozen_day() | {"split": "any"}, plan | {"cost": 170})

    tap(database, "F2", 2, "failed", version=2)
    assert carry(dispatcher) == 0  # The other part is still on its way.
    tap(database, "F1", 3, "done", version=2)

    assert carry(dispatcher) == 1
    assert [(each["pieces"], each["size"]) for each in tomorrows(dispatcher)] == [(2, {"kg": 20})]
