"""What a calendar program needs in order to follow a schedule from version to version."""

import icalendar

from daybefore import check
from tests.schedules.days import SCHEDULE, published, shared_day, shared_plan


def calendar(client, **query):
    return icalendar.Calendar.from_ical(client.get(f"{SCHEDULE}.ics", params=query).content)


def statuses(client, **query):
    events = calendar(client, **query).events
    return [(event["uid"], event.get("status"), event["sequence"]) for event in events]


def publish_with_the_shop_withdrawn(database, dispatcher):
    day, plan = shared_day(), shared_plan()
    del day["demands"][1]
    for vehicle in plan["trucks"] + plan["freighters"]:
        for stop in vehicle["stops"]:
            for field in ("load", "unload"):
                stop[field] = [item for item in stop.get(field, []) if item != "shop"]
    stops = plan["freighters"][0]["stops"]
    cafe, _, depot = stops[-3:]
    home_s = cafe["depart"] + 1500 / 5
    stops[-2:] = [depot | {"arrive": home_s, "start": home_s, "depart": home_s}]
    plan["cost"] = check(day, plan).cost
    published(database, dispatcher, day, plan)


def test_a_withdrawn_delivery_is_cancelled_for_those_who_saw_it(
    database, dispatcher, carrier, other_carrier
):
    published(database, dispatcher)
    ((uid, _, _),) = statuses(other_carrier)
    for version in (2, 3):
        publish_with_the_shop_withdrawn(database, dispatcher)
        assert statuses(other_carrier) == [(uid, "CANCELLED", version)]
    assert [status for _, status, _ in statuses(carrier)] == ["CONFIRMED"]
    assert statuses(other_carrier, version=1) == [(uid, "CONFIRMED", 1)]

    published(database, dispatcher)
    assert statuses(other_carrier) == [(uid, "CONFIRMED", 4)]


def test_a_calendar_with_no_event_still_has_a_component(database, dispatcher, client_for):
    published(database, dispatcher)
    names = [part.name for part in calendar(client_for("carrier", "idle")).walk()]
    assert names == ["VCALENDAR", "VTIMEZONE", "STANDARD"]
