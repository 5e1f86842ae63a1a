import pytest

from tests.network.town import set_network


@pytest.fixture(autouse=True)
def town(dispatcher):
    set_network(dispatcher)
