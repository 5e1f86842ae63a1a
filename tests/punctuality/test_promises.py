import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from app.schedules.promises import promise
from daybefore import read_plan, read_problem
from daybefore._plans.hours import Span
from daybefore._replay.driving import Replayer
from tests.schedules.days import SCHEDULE, published, shared_day, shared_plan
from tests.service.submitting import expect

# One start every minute from 6000 to 11280, and ten more far later.
STARTS = np.array([*range(6000, 11_340, 60), *range(20_000, 20_010)], float)


@pytest.mark.parametrize(
    ("eta", "window", "width", "expected"),
    [
        (7000, (0, 30_000), 1800, (6000, 11_340)),
        (5000, (0, 30_000), 1800, (4980, 11_340)),  # It holds the eta too.
        (7000, (0, 30_000), 7200, (5100, 12_300)),  # It is widened on both sides.
        (7000, (6000, 12_000), 7200, (6000, 12_000)),
        (7000, (0, 9000), 1800, (6000, 9000)),  # Nothing holds on 9 days in 10.
    ],
)
def test_the_narrowest_span_that_holds_on_nine_days_in_ten(eta, window, width, expected):
    starts = np.sort(np.append(STARTS, 11_340))
    assert promise(eta, Span(*window), width, starts=starts) == expected


def test_an_earlier_promise_stands_while_it_holds_the_eta():
    assert promise(7000, Span(0, 30_000), 1800, Span(6600, 8400), STARTS) == (6600, 8400)


@settings(derandomize=True, database=None, deadline=None)
@given(st.lists(st.integers(0, 30_000), min_size=3, max_size=3), st.integers(0, 7200))
def test_it_holds_as_often_as_it_can_and_is_wide_enough(times, width):
    opens, eta, closes = sorted(times)
    starts = np.maximum(STARTS, opens)
    start, end = promise(eta, Span(opens, closes), width, starts=starts)
    assert opens <= start <= eta <= end <= closes
    assert end - start >= min(width, closes - opens)
    assert np.mean((start <= starts) & (starts <= end)) >= min(0.9, np.mean(starts <= closes))


@pytest.mark.parametrize("fields", [{}, {"on_time": 0.98}, {"delays": {"drive": 0.6}}])
def test_published_promises_come_from_the_replay_where_the_day_asks(
    database, dispatcher, configure, fields
):
    configure(promise_minutes=5)
    day = shared_day() | fields
    published(database, dispatcher, day)
    fresh = Replayer(read_problem(day), read_plan(shared_plan())).run(4000, seed=9)
    for item, starts in zip(
        expect(dispatcher.get(SCHEDULE))["items"], fresh.customer_starts, strict=True
    ):
        start, end = (
            60 * int(item[name][14:16]) + 3600 * int(item[name][11:13])
            for name in ("promised_from", "promised_to")
        )
        kept = np.mean((start <= starts) & (starts <= end))
        assert 0.88 < kept < 0.95 if fields else end - start == 300
