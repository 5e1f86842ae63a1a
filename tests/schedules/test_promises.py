import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from app.schedules.promises import promise
from daybefore._plans.hours import Span, span_at


@pytest.mark.parametrize(
    ("eta", "spans", "expected"),
    [
        (5000, [(0, 9000)], (4200, 6000)),  # centred, on five minutes
        (3600, [(3600, 9000)], (3600, 5400)),  # slid into the window
        (8990, [(3600, 9000)], (7200, 9000)),
        (4000, [(3600, 4200)], (3600, 4200)),  # the window is narrower
        (3600, [(3600, 3600)], (3600, 3600)),
        (8000, [(0, 3000), (7800, 20_000)], (7800, 9600)),
    ],
)
def test_half_an_hour_around_the_eta(eta, spans, expected):
    assert promise(eta, span_at((Span(*span) for span in spans), eta), 1800) == expected


def test_a_promise_stands_while_it_is_true():
    earlier = Span(4200, 6000)
    assert promise(5900, Span(0, 9000), 1800, earlier) == earlier
    assert promise(6100, Span(0, 9000), 1800, earlier) == (5100, 6900)
    assert promise(5900, Span(5400, 9000), 1800, earlier) == (5400, 7200)


@settings(derandomize=True, database=None, deadline=None)
@given(st.lists(st.integers(0, 90_000), min_size=3, max_size=3), st.integers(0, 7200))
def test_a_promise_holds_the_eta_and_lies_in_the_window(times, width):
    opens, eta, closes = sorted(times)
    start, end = promise(eta, Span(opens, closes), width)
    assert opens <= start <= eta <= end <= closes
