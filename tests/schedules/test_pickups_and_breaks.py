"""What schedules, their files and tracking links say of pickups and breaks."""

import csv
import io

import pytest
from icalendar import Calendar

from tests.crew import DAY, crew_day, crew_run
from tests.network.town import answer
from tests.service.runs import finished_run

SCHEDULE = f"/v1/days/{DAY}/schedule"
BREAK = {"start": f"{DAY}T00:42:20+01:00", "end": f"{DAY}T00:52:20+01:00"}


@pytest.fixture
def items(database, dispatcher):
    dispatcher.post(f"/v1/runs/{crew_run(database, dispatcher)}/publish").raise_for_status()
    return {item["demand"]: item for item in answer(dispatcher.get(SCHEDULE))["items"]}


def test_a_schedule_has_each_pickups_way_back_and_the_breaks(items, dispatcher, carrier):
    fields = ("kind", "freighter", "truck", "zone", "leaves_zone_at", "reaches_zone_at")
    assert [[items[name][field] for field in fields] for name in ("cafe", "crates", "key")] == [
        ["delivery", "Rider 1", "T1", "yard", f"{DAY}T00:25:00+01:00", None],
        ["pickup", "Rider 1", "T1", "yard", None, f"{DAY}T01:17:20+01:00"],
        ["pickup", "Rider 2", None, "shed", None, f"{DAY}T00:17:20+01:00"],
    ]
    breaks = [answer(client.get(SCHEDULE))["breaks"] for client in (dispatcher, carrier)]
    assert breaks == [[BREAK | {"truck": None, "freighter": "Rider 1"}], []]


@pytest.mark.databases("sqlite")
def test_the_files_have_them_too(items, dispatcher):
    table = dispatcher.get(f"{SCHEDULE}.csv").content.decode("utf-8-sig")
    rows = list(csv.DictReader(io.StringIO(table)))
    assert [row["kind"] for row in rows] == ["pickup", "delivery", "delivery", "pickup", "break"]
    assert (rows[-1]["freighter"], rows[-1]["promised_to"]) == ("Rider 1", BREAK["end"])
    events = Calendar.from_ical(dispatcher.get(f"{SCHEDULE}.ics").content).walk("VEVENT")
    firsts = [event["summary"].split()[0] for event in events]
    assert firsts == ["Pickup", "Delivery", "Delivery", "Pickup", "Break"]
    assert answer(dispatcher.get(f"{SCHEDULE}.geojson"))["breaks"][0]["start"] == BREAK["start"]


def test_a_dropped_break_is_cancelled_in_the_calendar(items, database, dispatcher, carrier):
    def breaks(client):
        events = Calendar.from_ical(client.get(f"{SCHEDULE}.ics").content).events
        return [(each["uid"], each["status"]) for each in events if "Break" in each["summary"]]

    ((uid, status),) = breaks(dispatcher)
    nothing = {"cost": 0, "unserved": [{"demand": name} for name in items]}
    dispatcher.post(f"/v1/runs/{finished_run(database, crew_day(), nothing)}/publish")

    assert (status, breaks(dispatcher), breaks(carrier)) == ("CONFIRMED", [(uid, "CANCELLED")], [])


@pytest.mark.databases("sqlite")
def test_a_tracking_link_tells_a_pickup_and_the_break_before_it(
    items, anonymous, database, dispatcher
):
    def tracked(name):
        return answer(
            anonymous.get(items[name]["tracking_url"].replace("/track/", "/v1/tracking/"))
        )

    assert [tracked(name)["breaks"] for name in ("cafe", "crates", "key")] == [[], [BREAK], []]
    page = anonymous.get(items["crates"]["tracking_url"]).text
    assert "Pickup from The crates place" in page
    assert "00:42" in page
    assert "Rider 1" not in page
    nothing = {"cost": 0, "unserved": [{"demand": name} for name in items]}
    dispatcher.post(f"/v1/runs/{finished_run(database, crew_day(), nothing)}/publish")
    assert (tracked("crates")["kind"], tracked("crates")["status"]) == ("pickup", "unserved")
