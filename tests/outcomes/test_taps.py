from tests.outcomes.days import CAFE, frozen_plan, items, publish, record
from tests.outcomes.phones import marks, tap
from tests.service.submitting import DAY


def at(time):
    return f"{DAY}T{time}+01:00"


def test_a_mark_that_comes_twice_does_not_redo_what_was_undone(run, database, clock):
    clock.set(at("02:00"))
    for _ in range(2):
        for stop in (1, 2):
            tap(database, "F1", stop, at=at("00:40"))
            tap(database, "F1", stop, None, at("00:41"))
        tap(database, "T1", 1, at=at("00:37"))
    tap(database, "F1", 1, at=at("00:40"))
    tap(database, "F1", 2, at=at("00:40"))

    found = marks(database)
    assert list(found) == ["T1"] and found["T1"][1].at_s == 37 * 60


def test_a_mark_of_an_old_plan_reaches_its_order(run, database, dispatcher, clock):
    publish(database, dispatcher, plan=frozen_plan(rider="F2"))
    clock.set(at("02:00"))

    assert tap(database, "F1", 3, "failed", at("00:45"), reason="Closed", note="Shutters") is None

    assert marks(database)["F2"][3].note == items(dispatcher)["shop"]["outcome_note"] == "Shutters"
    assert "no such stop" in tap(database, "F1", 2, version=2)


def test_the_later_word_counts_and_not_the_later_message(run, database, dispatcher, clock):
    clock.set(at("01:00"))
    record(dispatcher, CAFE | {"outcome": "failed"})
    clock.set(at("02:00"))

    tap(database, "F1", 2, at=at("00:40"))
    assert items(dispatcher)["cafe"]["outcome"] == "failed"
    tap(database, "F1", 2, at=at("01:30"))
    assert items(dispatcher)["cafe"]["outcome"] == "done"


def test_what_cannot_be_true_is_refused(run, database, clock):
    clock.set(at("01:00"))

    assert "clock" in tap(database, "F1", 2, at=at("09:00"))
    assert "Only a customer" in tap(database, "F1", 1, "failed")
    assert "no such stop" in tap(database, "F1", 0)
    assert "no version 7" in tap(database, "F1", 2, version=7)
    assert marks(database) == {}
