import pytest

from tests.outcomes.days import publish, submit


@pytest.fixture
def run(database, dispatcher, clock):
    """The day is published, and it is the evening before."""
    clock.set("2027-02-28T19:00+01:00")
    submit(dispatcher)
    return publish(database, dispatcher)
