import pytest

from tests.network.town import set_network


@pytest.fixture
def town(dispatcher, clock):
    """The town at noon on the Friday before its first day."""
    clock.set("2027-02-26T12:00+01:00")
    set_network(dispatcher)
