import pytest

from tests.network.town import set_network


@pytest.fixture
def acme(dispatcher, carrier):
    """A carrier in a town that has its network."""
    set_network(dispatcher)
    return carrier
