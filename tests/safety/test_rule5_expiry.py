"""Rule 5: every command expires, and our receivers enforce it.

`tests/faults` kills a real sender. The page is in `tests/examples`, and the sketch in `tests/hardware`.
"""

import time
from contextlib import closing
from itertools import dropwhile, islice

import pytest

from rtbci.client import messages
from rtbci.signals.commands import VALID_FOR
from tests.receiving import comes, free_address, opened, repeating, sending


@pytest.mark.parametrize("kind", ["ws", "lsl"])
def test_the_client_starts_stopped_and_stops_by_itself_when_the_sender_falls_silent(kind):
    address = free_address(kind)
    with closing(messages(address)) as stream:
        assert next(stream)["command"] == "stop"
        with opened(address) as output:
            with repeating(output, "left"):
                assert comes("left", (message["command"] for message in stream))
            # A stop of its own may come early, before a movement that was held up but is not yet late.
            over = time.monotonic() + 3 * VALID_FOR
            later = dropwhile(lambda message: time.monotonic() < over, stream)
            assert [(m["command"], m["reason"]) for m in islice(later, 2)] == [("stop", "stale")] * 2


def test_a_command_lasts_as_long_as_it_says():
    start = time.monotonic()
    with sending({"command": "left", "valid_for": 0.5}) as (stream, _):
        assert comes("left", (message["command"] for message in stream))
        assert (next(stream)["command"], time.monotonic() - start >= 0.5) == ("stop", True)


def test_what_is_not_understood_is_stop():
    nonsense = [None, "left", [], {}, {"command": "reverse"}, {"command": ["left"]}]
    nonsense += [{"command": "left", "valid_for": bad} for bad in ("long", None, -1, float("nan"))]
    nonsense += [{"command": "left", "time": bad} for bad in ("now", float("nan"), 10**400)]
    with sending(*nonsense) as (stream, _):
        assert {message["command"] for message in islice(stream, len(nonsense))} == {"stop"}
