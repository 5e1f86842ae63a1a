import pytest

from tests.network.town import demand, frozen, hours, listed, network, send, set_network, window

pytestmark = pytest.mark.databases("sqlite")
SPRING, AUTUMN = "2027-03-28", "2027-10-31"


@pytest.fixture
def paris(dispatcher):
    satellite = network()["satellites"][0] | {"open_by_weekday": {"sun": [window("2:30", "9:00")]}}
    set_network(
        dispatcher, timezone="Europe/Paris", horizon=window("0:00", "12:00"), satellites=[satellite]
    )


@pytest.mark.parametrize("end", ["06:00", "30:00"])
def test_on_a_night_horizon_the_small_hours_are_the_next_morning(database, dispatcher, end):
    set_network(dispatcher, horizon=window("20:00", end))
    send(
        dispatcher,
        demand("across", windows=[window("23:00", "01:00")], available_from="18:00"),
        demand("after", windows=[window("02:00", "03:00")], available_from="01:00"),
        demand("before", windows=[window("21:00", "22:00")], available_from="00:00"),
    )
    problem = frozen(database).problem
    assert hours([problem.horizon]) == [(20, 30)]
    assert [(*hours(each.windows), each.available_from / 3600) for each in problem.demands] == [
        ((23, 25), 18),
        ((26, 27), 25),
        ((21, 22), 0),
    ]
    assert listed(dispatcher)[0]["windows"] == [
        window("2027-03-01T23:00:00+01:00", "2027-03-02T01:00:00+01:00")
    ]


def test_by_day_a_backward_window_is_a_fault_but_midnight_is_not(database, dispatcher):
    set_network(dispatcher)
    refusal = send(dispatcher, demand("a", windows=[window("13:00", "11:00")]), status=422)
    assert "ends at 11:00, before it starts at 13:00" in refusal["detail"]
    send(dispatcher, demand("a", windows=[window("13:00", "00:00")]))
    assert hours(frozen(database).problem.demands[0].windows) == [(13, 24)]


@pytest.mark.parametrize(("day", "cause"), [(SPRING, "does not exist"), (AUTUMN, "exists twice")])
def test_a_time_that_the_clocks_skip_or_repeat_is_refused(paris, dispatcher, day, cause):
    sent = demand("a", available_from="02:30", windows=[window("02:30", "05:00")])
    errors = send(dispatcher, sent, day=day, status=422)["errors"]
    assert {each["field"] for each in errors} == {"available_from", "windows.0.from"}
    assert all(cause in each["detail"] for each in errors)


@pytest.mark.parametrize(("day", "lost", "opens"), [(SPRING, 1, 2), (AUTUMN, -1, 2.5)])
def test_other_times_on_those_days_are_right(paris, database, dispatcher, day, lost, opens):
    send(dispatcher, demand("a", windows=[window("01:30", "09:00")]), day=day)
    problem = frozen(database, day).problem
    assert hours(problem.demands[0].windows) == [(1.5, 9 - lost)]
    assert hours([problem.horizon]) == [(0, 12 - lost)]
    # The satellite opens at 02:30 every Sunday: as soon as the clocks reach or pass that.
    assert hours(problem.satellites[0].open) == [(opens, 9 - lost)]
    assert listed(dispatcher, day)[0]["windows"][0]["to"].startswith(f"{day}T09:00:00")


def test_an_offset_settles_which_of_two_times_is_meant(paris, database, dispatcher):
    between = window(f"{AUTUMN}T02:45+02:00", f"{AUTUMN}T02:15+01:00")
    send(dispatcher, demand("a", windows=[between]), day=AUTUMN)
    assert hours(frozen(database, AUTUMN).problem.demands[0].windows) == [(2.75, 3.25)]


def test_a_moment_of_another_day_is_refused(dispatcher):
    set_network(dispatcher)
    sent = demand("a", windows=[window("2027-03-02T09:00", "2027-03-02T10:00")])
    assert "is not on 2027-03-01" in send(dispatcher, sent, status=422)["detail"]


def test_freight_that_came_the_evening_before_is_there_from_midnight(database, dispatcher):
    set_network(dispatcher)
    send(dispatcher, demand("a", available_from="2027-02-28T19:00"))
    assert frozen(database).problem.demands[0].available_from == 0
