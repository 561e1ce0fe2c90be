import json
from contextlib import ExitStack

import pytest
from websockets.exceptions import ConnectionClosed

from rtbci.outputs.websocket import MOST_BYTES
from rtbci.signals.rest import STOPS
from tests.ports import free_port
from tests.receiving import command, opened, status, subscriber
from tests.support import StillClock, wait_for


@pytest.fixture
def port(monkeypatch):
    StillClock(monkeypatch, "rtbci.outputs.subscriber")
    return free_port()


def test_every_subscriber_gets_every_message_from_its_arrival_on(port):
    with ExitStack() as stack:
        with opened(f"ws:{port}") as output:
            output.send(command("stop"))
            clients = [stack.enter_context(subscriber(port)) for _ in range(5)]
            sent = [command("stop", 1), command("left", 2), command("stop", 3)]
            for message in sent:
                output.send(message)
        assert [list(client) for client in clients] == [[message.to_json() for message in sent]] * 5


def test_one_that_comes_in_mid_movement_starts_from_neutral_and_the_others_drive_on(port):
    blind, neutral = [command("stop", reason="bad_signal")] * STOPS, [command("stop")] * STOPS
    sent = [command("forward"), *blind, command("forward"), *neutral, command("left")]
    with opened(f"ws:{port}") as output, subscriber(port, max_queue=None) as old:
        output.send(command("stop"))
        output.send(command("right"))
        with subscriber(port, max_queue=None) as new:
            for message in sent:
                output.send(message)
            words = [[json.loads(client.recv(30))["command"] for _ in sent] for client in (old, new)]
    assert words[0].count("forward") == 2 and words[1] == ["stop"] * (len(sent) - 1) + ["left"]


def test_a_large_message_ends_the_connection(port):
    with opened(f"ws:{port}"), subscriber(port) as client:
        client.send(" " * (MOST_BYTES + 1))
        with pytest.raises(ConnectionClosed, match="1009"):
            client.recv(30)


def test_the_number_of_subscribers_is_limited_and_a_place_frees_up(port, monkeypatch):
    monkeypatch.setattr("rtbci.outputs.websocket.MOST_CLIENTS", 2)
    with opened(f"ws:{port}"), subscriber(port):
        with subscriber(port):
            assert status(port) == 503
        wait_for(lambda: status(port) == 101)
