import json
import socket
from contextlib import ExitStack

import psutil
import pytest
from websockets.exceptions import ConnectionClosed, InvalidStatus
from websockets.sync.client import connect

from rtbci import RtbciError
from rtbci.outputs.websocket import MOST_BYTES, _interface
from tests.receiving import command, free_port, opened
from tests.support import wait_for


@pytest.fixture
def port():
    return free_port()


def subscriber(port, query="", **options):
    return connect(f"ws://127.0.0.1:{port}/{query}", proxy=None, **options)


def status(port, query="", **options):
    try:
        with subscriber(port, query, **options):
            return 101
    except InvalidStatus as refusal:
        return refusal.response.status_code


def test_every_subscriber_gets_every_message_from_its_arrival_on(port):
    with ExitStack() as stack:
        with opened(f"ws:{port}") as output:
            output.send(command("forward"))
            clients = [stack.enter_context(subscriber(port)) for _ in range(5)]
            sent = [command("left", 1), command("stop", 2)]
            for message in sent:
                output.send(message)
        assert [list(client) for client in clients] == [[message.to_json() for message in sent]] * 5


def test_a_subscriber_can_stop_and_do_nothing_else(port, caplog):
    stops = []
    with opened(f"ws:{port}", emergency_stop=lambda: stops.append(1)), subscriber(port) as client:
        for message in ('{"command": "left"}', '{"command": "arm"}', '["stop"]', b"\xff", "[" * 1000):
            client.send(message)
        client.send('{"command": "stop"}')
        wait_for(lambda: stops)
    assert len(stops) == 1 and caplog.text.count("Ignored") == 1


def test_a_large_message_ends_the_connection(port):
    with opened(f"ws:{port}"), subscriber(port) as client:
        client.send(" " * (MOST_BYTES + 1))
        with pytest.raises(ConnectionClosed, match="1009"):
            client.recv(30)


def test_pages_need_their_origin_allowed(port, caplog):
    pages = ("http://localhost:8000", "null", "https://example.org")
    with opened(f"ws:{port}"):
        assert [status(port, origin=page) for page in pages] == [403, 403, 403]
    with opened(f"ws:{port},origin=http://localhost:8000/+null"):
        assert [status(port, origin=page) for page in pages] == [101, 101, 403]
    assert "'https://example.org'" in caplog.text


def test_a_token_is_demanded_if_there_is_one(port):
    with opened(f"ws:{port},token=sesame"):
        queries = ("", "?token=", "?token=sesam", "?token=%ff", "?token=sesame")
        assert [status(port, query) for query in queries] == [401, 401, 401, 401, 101]


def test_the_number_of_subscribers_is_limited_and_a_place_frees_up(port, monkeypatch):
    monkeypatch.setattr("rtbci.outputs.websocket.MOST_CLIENTS", 2)
    with opened(f"ws:{port}"), subscriber(port):
        with subscriber(port):
            assert status(port) == 503
        wait_for(lambda: status(port) == 101)


def test_a_subscriber_that_never_reads_delays_nobody_and_can_still_stop(port):
    stops, narrow = [], socket.socket()
    narrow.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1024)
    with opened(f"ws:{port}", emergency_stop=lambda: stops.append(1)) as output:
        narrow.connect(("127.0.0.1", port))
        with (
            subscriber(port, sock=narrow, max_queue=1, close_timeout=0) as deaf,
            subscriber(port, max_queue=None) as eager,
        ):
            for seq in range(1000):
                output.send(command("left", seq))
                assert json.loads(eager.recv(30))["seq"] == seq
            deaf.send('{"command": "stop"}')
            wait_for(lambda: stops)
            backlog = 0
            while json.loads(deaf.recv(30))["command"] == "left":
                backlog += 1
                output.send(command("stop"))
    assert backlog < 500


@pytest.mark.parametrize("network", [False, True])
def test_without_a_token_it_listens_on_loopback_only(port, network):
    with opened(f"ws:{port}", network):
        listening = [c.laddr.ip for c in psutil.Process().net_connections() if c.laddr.port == port]
    assert listening == ["127.0.0.1"]


def test_beyond_loopback_takes_the_flag_and_a_token():
    assert _interface(None, network=False, token="sesame") == "127.0.0.1"
    assert _interface(None, network=True, token="sesame") == "0.0.0.0"
    for network, token in ((True, None), (False, "sesame")):
        with pytest.raises(RtbciError, match="--network and ',token="):
            _interface("0.0.0.0", network, token)


def test_a_port_in_use_is_an_error_at_the_start(port):
    with opened(f"ws:{port}"), pytest.raises(RtbciError, match="in use"), opened(f"ws:{port}"):
        pass
