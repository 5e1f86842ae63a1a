import pytest

from tests.network.town import set_network


@pytest.fixture
def town(dispatcher):
    set_network(dispatcher)
