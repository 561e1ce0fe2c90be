import pytest

from tests.network.hosts import Network, obstacle


@pytest.fixture
def network():
    if why := obstacle():
        pytest.skip(why)
    with Network() as made:
        yield made
