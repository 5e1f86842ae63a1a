"""The roster and breaks as parts of the network, and what a day's problem gets of them."""

from datetime import date

import pytest

from app.network.examples import FREIGHTER_TYPE
from app.retention import forget_before
from tests.network.town import DAY, answer, frozen, hours, network, set_network, window

ROSTER = [
    {
        "id": "Rider 1",
        "type": "bike",
        "home": "garage",
        "shift": window("06:00", "12:00"),
        "shift_by_weekday": {"sat": window("07:00", "09:00"), "sun": "off"},
        "shift_by_date": {"2027-03-13": window("08:00", "10:00")},
    },
    {
        "id": "Rider 2/b",
        "type": "bike",
        "shift": "off",
        "shift_by_weekday": {"mon": window(0, 9e4)},
    },
    {"id": "Truck 1", "type": "truck"},
]
on_sqlite = pytest.mark.databases("sqlite")


def shifts(database, day=DAY):
    roster = frozen(database, day).problem.roster
    return {entry.id: entry.shift and hours([entry.shift])[0] for entry in roster}


def bikes(**fields):
    return [FREIGHTER_TYPE | fields]


def test_a_day_has_those_who_work_on_it_with_that_days_hours(dispatcher, database):
    set_network(dispatcher, roster=ROSTER)
    assert answer(dispatcher.get("/v1/network"))["roster"] == ROSTER
    assert shifts(database) == {"Rider 1": (6, 12), "Rider 2/b": (0, 25), "Truck 1": None}
    assert shifts(database, "2027-03-06") == {"Rider 1": (7, 9), "Truck 1": None}
    assert shifts(database, "2027-03-13")["Rider 1"] == (8, 10)
    assert frozen(database).problem.freighter_types[0].count == 6
    assert frozen(database, "2027-03-07").problem.freighter_types[0].count == 0


@on_sqlite
def test_shifts_and_breaks_follow_the_clocks(dispatcher, database):
    rules = [window("11:00", "12:00", duration_s=1800), {"every_s": 9000, "duration_s": 600}]
    rider = {"id": "Rider 1", "type": "bike", "shift": window("01:00", "12:00")}
    set_network(dispatcher, roster=[rider], freighter_types=bikes(breaks=rules))
    assert answer(dispatcher.get("/v1/network/freighter-types/bike"))["breaks"] == rules
    assert shifts(database, "2027-03-28") == {"Rider 1": (1, 11)}  # The clocks skip an hour at 2.
    lunch, rest = frozen(database, "2027-03-28").problem.freighter_types[0].breaks
    assert (hours([lunch]), lunch.duration_s, rest.every_s) == ([(10, 11)], 1800, 9000)


@on_sqlite
def test_a_night_shift_and_its_break_run_past_midnight(dispatcher, database):
    set_network(
        dispatcher,
        horizon=window("20:00", "06:00"),
        roster=[{"id": "Rider 1", "type": "bike", "shift": window("22:00", "04:00")}],
        freighter_types=bikes(breaks=[window("00:30", "01:30", duration_s=900)]),
    )
    assert shifts(database) == {"Rider 1": (22, 28)}
    assert hours(frozen(database).problem.freighter_types[0].breaks) == [(24.5, 25.5)]


def test_an_absence_is_one_request_and_can_be_undone(dispatcher, database):
    set_network(dispatcher, roster=ROSTER)
    for _ in range(2):
        answer(dispatcher.put(f"/v1/roster/Rider 2/b/absences/{DAY}"), 204)
    assert list(shifts(database)) == ["Rider 1", "Truck 1"]
    assert "Rider 2/b" in shifts(database, "2027-03-08")
    answer(dispatcher.delete(f"/v1/roster/Rider 2/b/absences/{DAY}"), 204)
    assert "Rider 2/b" in shifts(database)
    entries = answer(dispatcher.get("/v1/audit?action=roster"))["items"]
    assert [entry["action"] for entry in entries] == ["roster.present", "roster.absent"]
    answer(dispatcher.put(f"/v1/roster/Rider 9/absences/{DAY}"), 404)


def test_retention_removes_past_absences(dispatcher, database):
    set_network(dispatcher, roster=ROSTER)
    answer(dispatcher.put(f"/v1/roster/Rider 1/absences/{DAY}"), 204)
    forget_before(database, date(2027, 3, 2))
    assert answer(dispatcher.get("/v1/network/roster/Rider 1")) == ROSTER[0]


@on_sqlite
@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"type": "bkie", "shift": "off"}, "did you mean `bike`?"),
        ({"home": "north"}, '"north" is not one of the depots'),
        ({"shift": "mornings"}, 'must be a window, with `from` and `to`, or "off"'),
        ({"shift": {"from": "6:00"}}, "field `shift.to`: is required"),
        ({"shift_by_date": {DAY: window("12:00", "09:00")}}, "ends at 09:00, before it starts"),
        ({"shift_by_weekday": {"monday": "off"}}, "shift_by_weekday.monday"),
    ],
)
def test_a_bad_entry_is_refused_with_its_cause(dispatcher, changes, cause):
    set_network(dispatcher)
    entry = {"id": "Rider 1", "type": "bike"} | changes
    errors = answer(dispatcher.post("/v1/network/roster", json=entry), 422)["errors"]
    assert len(errors) == 1
    assert "Rider 1" in errors[0]["detail"]
    assert cause in errors[0]["detail"]


@on_sqlite
@pytest.mark.parametrize(
    ("rule", "cause"),
    [
        (window("07:00", "08:00", duration_s=4 * 3600), "is longer than its shift"),
        (window("08:00", "07:00", duration_s=600), "ends at 07:00, before it starts"),
        ({"duration_s": 600}, "needs either `from` and `to`, or `every_s`"),
    ],
)
def test_a_bad_break_is_refused_with_its_cause(dispatcher, rule, cause):
    document = network(freighter_types=bikes(shift=window("06:00", "09:00"), breaks=[rule]))
    assert cause in answer(dispatcher.put("/v1/network", json=document), 422)["detail"]


@on_sqlite
def test_a_type_or_a_home_that_the_roster_names_cannot_be_removed(dispatcher):
    set_network(dispatcher, roster=ROSTER)
    for record in ("truck-types/truck", "depots/garage"):
        assert "Roster entry" in answer(dispatcher.delete(f"/v1/network/{record}"), 409)["detail"]
