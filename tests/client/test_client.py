import subprocess
import sys
import time
import uuid
from contextlib import closing
from itertools import islice

import pytest

from rtbci import RtbciError
from rtbci.client import commands
from rtbci.client._links import NOTHING
from rtbci.client._receiver import receive
from tests.receiving import free_port, opened, repeating


@pytest.fixture(params=["ws", "lsl"])
def address(request):
    return f"ws:{free_port()}" if request.param == "ws" else f"lsl:{uuid.uuid4().hex}"


def comes(word, stream):
    """Whether `word` comes within half a minute or so."""
    return word in islice(stream, 150)


def sending(*messages, suspended=0.0):
    """A link whose first connection delivers `messages`, and then stays open and silent."""
    waiting = list(messages)

    def link():
        nonlocal suspended
        yield NOTHING
        backlog, waiting[:] = waiting[:], []
        time.sleep(suspended)
        suspended = 0.0
        yield from backlog
        while True:
            time.sleep(0.02)
            yield NOTHING

    return closing(receive(link))


def test_it_waits_for_a_sender_stops_when_it_is_silent_and_finds_the_next(address):
    with closing(commands(address)) as stream:
        assert next(stream) == "stop"
        with opened(address) as output:
            with repeating(output, "left"):
                assert comes("left", stream)
            assert comes("stop", stream)
        with opened(address) as output, repeating(output, "forward"):
            assert comes("forward", stream)


def test_a_command_lasts_as_long_as_it_says():
    start = time.monotonic()
    with sending({"command": "left", "valid_for": 0.5}) as stream:
        assert comes("left", (message["command"] for message in stream))
        assert (next(stream)["command"], time.monotonic() - start >= 0.5) == ("stop", True)


def test_a_slow_reader_gets_the_newest_command_and_never_an_expired_one():
    words = [{"command": word, "valid_for": 1} for word in ("left", "left", "right", "forward")]
    with sending(*words) as stream:
        assert comes("left", (message["command"] for message in stream))
        time.sleep(0.1)
        assert next(stream)["command"] == "forward"
    with sending({"command": "stop"}, {"command": "left"}) as stream:
        next(stream)
        time.sleep(0.5)
        assert next(stream)["command"] == "stop"


def test_what_piled_up_while_the_receiver_was_suspended_is_dropped():
    with sending({"command": "left"}, suspended=0.3) as stream:
        assert {message["command"] for message in islice(stream, 2)} == {"stop"}


def test_what_is_not_understood_is_stop():
    nonsense = [None, "left", [], {}, {"command": "reverse"}, {"command": ["left"]}]
    nonsense += [{"command": "left", "valid_for": bad} for bad in ("long", None, -1, float("nan"))]
    with sending(*nonsense) as stream:
        assert {message["command"] for message in islice(stream, len(nonsense))} == {"stop"}


def test_the_token_is_passed_on_and_a_wrong_one_is_an_error():
    port = free_port()
    with opened(f"ws:{port},token=a+b&c/ü") as output, repeating(output, "left"):
        with closing(commands(f"ws://127.0.0.1:{port},token=a+b&c/ü")) as stream:
            assert comes("left", stream)
        with pytest.raises(RtbciError, match="token") as refusal:
            comes("left", commands(f"ws:{port},token=guess"))
    assert "guess" not in str(refusal.value)


def test_two_senders_of_one_name_are_an_error(monkeypatch):
    monkeypatch.setattr("rtbci.client._links._TWIN_SEARCH", 20.0)
    address = f"lsl:{uuid.uuid4().hex}"
    with opened(address), opened(address), pytest.raises(RtbciError, match="found 2"):
        comes("left", commands(address))


def test_a_stream_of_numbers_is_an_error():
    address = f"lsl:{uuid.uuid4().hex}"
    with opened(address), pytest.raises(RtbciError, match="not commands"):
        comes("left", commands(f"{address}-probabilities"))


def test_it_imports_nothing_heavy():
    program = f"import sys, rtbci.client as c; next(c.commands('ws:{free_port()}')); print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", program], text=True).split())
    assert "websockets" in loaded and not loaded & {"numpy", "scipy", "pylsl", "PySide6", "mne", "torch"}
