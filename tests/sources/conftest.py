"""Fixtures that close what a test has opened."""

from contextlib import ExitStack, closing

import pytest

from rtbci.sources.opening import open_source
from tests.sources.stand_ins.take import Heard


@pytest.fixture
def keep():
    """Takes anything with `close`, and closes it when the test ends."""
    with ExitStack() as stack:
        yield lambda thing: stack.enter_context(closing(thing))


@pytest.fixture
def hear(keep):
    return lambda address: Heard(keep(open_source(address)))
