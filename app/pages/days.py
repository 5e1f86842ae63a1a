"""Which day to show when none is named."""

from datetime import date

from app.demands.queries import days_with_demands
from app.nightly.cut_off import next_working_day
from app.pages.viewers import Viewer


def next_day(viewer: Viewer, *, empty: bool = False) -> date:
    """The next working day, or with `empty` the first such that has no demands yet."""
    day = next_working_day(viewer.session, viewer.today())
    taken = set(days_with_demands(viewer.session)) if empty else set()
    while day in taken:
        day = next_working_day(viewer.session, day)
    return day
