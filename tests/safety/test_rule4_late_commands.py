"""Rule 4: late data never becomes a late command, on the way or in our receivers."""

import json
import threading
import time
from contextlib import closing, suppress
from itertools import islice, takewhile

import pytest
import serial
from hypothesis import given
from hypothesis import strategies as st
from websockets.exceptions import ConnectionClosed
from websockets.sync.server import serve

from rtbci.client import commands, messages
from rtbci.client._timing import Timing
from rtbci.outputs.worker import FRESH, OutputWorker
from rtbci.signals.mailbox import Mailbox
from rtbci.signals.rest import INTERRUPTION, STOPS
from tests.ports import free_port
from tests.receiving import (
    StandIn,
    comes,
    command,
    device,
    free_address,
    opened,
    repeating,
    sending,
    subscriber,
    working,
)
from tests.support import StillClock, wait_for

HOP = 1 / 16
WORDS = st.lists(st.sampled_from(["left", "forward", "stop"]), min_size=1, max_size=40)


def emptied(mailbox, now):
    return [mailbox.take(now)[1] for _ in iter(lambda: len(mailbox), 0)]


@given(WORDS)
def test_a_prompt_taker_gets_a_whole_burst(words):
    mailbox = Mailbox(FRESH)
    for word in words:
        mailbox.put(word, word, "decoded", 0.0)
    assert emptied(mailbox, 0.01) == words


@given(WORDS)
def test_for_a_stalled_taker_one_message_is_kept_and_no_movement_replaces_a_stop(words):
    mailbox, words = Mailbox(FRESH), ["right"] * 3 + words
    for hop, word in enumerate(words):
        mailbox.put((word, hop), word, "decoded", hop * HOP)
        assert len(mailbox) == 1 or hop < 3
    stops = [(word, hop) for hop, word in enumerate(words) if word == "stop"]
    assert emptied(mailbox, len(words) * HOP) == [stops[-1] if stops else (words[-1], len(words) - 1)]


def test_an_emergency_stop_waits_behind_no_movement():
    mailbox = Mailbox(FRESH)
    for word, reason in (("left", "decoded"), ("left", "decoded"), ("stop", "emergency_stop")):
        mailbox.put(word, word, reason, 0.0)
    assert emptied(mailbox, 0.0) == ["stop"]


@pytest.mark.parametrize(("queued", "sent"), [("left stop right", ["stop"]), ("left right", [])])
def test_of_what_queued_behind_a_blocked_output_only_a_stop_is_sent(queued, sent):
    with working(OutputWorker("test", StandIn())) as worker:
        worker.output.taking.clear()
        worker.offer(command("stop"))
        wait_for(lambda: worker.state == "blocked")
        for word in queued.split():
            worker.offer(command(word))
        time.sleep(FRESH + 0.01)
        worker.output.taking.set()
    assert worker.output.got == ["stop", *sent]


def test_an_output_that_was_blocked_for_long_counts_as_connected_anew():
    with working(OutputWorker("test", StandIn())) as worker:
        before = wait_for(lambda: worker.connection)
        worker.output.taking.clear()
        worker.offer(command("stop"))
        wait_for(lambda: worker.state == "blocked")
        time.sleep(INTERRUPTION)
        worker.output.taking.set()
        wait_for(lambda: worker.connection > before)
        worker.offer(command("forward"), before)
    assert worker.output.got == ["stop", "stop"]


def test_a_stalled_subscriber_drains_a_few_movements_and_then_stops_until_neutral(monkeypatch):
    port, stops, clock = free_port(), [], StillClock(monkeypatch, "rtbci.outputs.subscriber")
    with (
        opened(f"ws:{port}", emergency_stop=lambda: stops.append(1)) as output,
        subscriber(port, max_queue=1, close_timeout=0) as stalled,
    ):
        for _ in range(2):
            output.send(command("stop"))
        wait_for(lambda: stalled.recv_messages.paused)
        for _ in range(24):
            clock.now += HOP
            output.send(command("forward"))
        stalled.send('{"command": "stop"}')
        wait_for(lambda: stops)

        def drained(*words):
            """The words that it reads until one of these comes, which are sent meanwhile."""
            read, last = [], None
            while last != len(words):
                for seq, word in enumerate(words, 1):
                    output.send(command(word, seq))
                with suppress(TimeoutError):
                    while True:
                        message = json.loads(stalled.recv(HOP))
                        read, last = [*read, message["command"]], message["seq"]
            return read

        backlog = drained("forward")
        assert 0 < backlog.count("forward") <= 5 and backlog[-2:] == ["stop", "stop"]
        wait_for(lambda: drained(*["stop"] * STOPS, "left")[-1] == "left")


def test_a_stalled_serial_driver_is_given_one_line_and_that_is_taken_back(tmp_path, monkeypatch):
    pytest.importorskip("termios", reason="needs pseudo-terminals")
    with device(tmp_path / "tty"), opened(f"serial:{tmp_path / 'tty'},wait=0") as output:
        # A pseudo-terminal never reports unsent bytes, as a real port does.
        unsent = []
        monkeypatch.setattr(serial.Serial, "write", lambda port, line: unsent.append(line))
        monkeypatch.setattr(serial.Serial, "out_waiting", property(lambda port: len(unsent)))
        monkeypatch.setattr(serial.Serial, "reset_output_buffer", lambda port: unsent.clear())
        with pytest.raises(TimeoutError, match="takes no data"):
            output.send(command("forward"))
        assert not unsent


@pytest.mark.parametrize(("burst", "age", "obeyed"), [(0.25, 10, False), (0.25, 1, False), (2, 1, True)])
def test_the_client_obeys_lsl_stamps_only_as_old_as_the_stream_allows(burst, age, obeyed, caplog):
    address = free_address("lsl")
    with (
        opened(address, burst=burst) as output,
        repeating(output, "left", age=age),
        closing(commands(address)) as stream,
    ):
        if obeyed:
            assert comes("left", stream)
        else:
            wait_for(lambda: next(stream) != "stop" or "too long after" in caplog.text)
            assert "too long after" in caplog.text and set(islice(stream, 12)) == {"stop"}


def test_the_client_does_not_obey_the_backlog_of_a_websocket_link():
    heard = []

    def stalling(client):
        with suppress(ConnectionClosed):
            before = len(heard)
            while not any(message["seq"] == 0 for message in heard[before:]):
                client.send(command("stop", 0, time=(start := time.monotonic())).to_json())
                time.sleep(HOP)
            time.sleep(0.7)
            for seq in range(1, 5):
                client.send(command("forward", seq, time=start + seq * HOP).to_json())
            while True:
                client.send(command("stop", 5, time=time.monotonic()).to_json())
                time.sleep(HOP)

    with serve(stalling, "127.0.0.1", 0) as server:
        threading.Thread(target=server.serve_forever).start()
        with closing(messages(f"ws:{server.socket.getsockname()[1]}")) as stream:
            for message in takewhile(lambda m: m["seq"] != 5, stream):
                heard.append(message)
    assert {message["command"] for message in heard} == {"stop"}


@given(st.floats(-1e6, 1e6), st.floats(-5e-4, 5e-4), st.integers(4, 32), st.floats(0.6, 30))
def test_bursts_and_drift_are_not_late_and_a_backlog_is(epoch, drift, hops, stall):
    timing, max_age = Timing(), hops * HOP + 0.25

    def late(arrival, taken):
        return timing.is_late(arrival, epoch + taken * (1 + drift), max_age, None)

    for end in (burst * hops * HOP for burst in range(50)):
        assert not any(late(end, end - hop * HOP) for hop in reversed(range(hops)))
        assert not any(late(end + renewal / 5, end) for renewal in range(1, int(hops * HOP * 5) + 1))
    arrival = end + hops * HOP + stall
    assert all(late(arrival, end + hop * HOP) for hop in range(int((arrival - end - 0.3) / HOP)))
    assert not late(arrival, arrival)


def test_a_slow_reader_gets_the_newest_command_and_never_an_expired_one():
    words = [{"command": word, "valid_for": 1} for word in ("left", "left", "right", "forward")]
    with sending(*words) as (stream, wait):
        assert comes("left", (message["command"] for message in stream))
        wait(0.1)
        assert next(stream)["command"] == "forward"
    with sending(*({"command": word, "valid_for": 0.1} for word in ("right", "left"))) as (stream, wait):
        assert comes("right", (message["command"] for message in stream))
        wait(0.2)
        assert next(stream)["command"] == "stop"


def test_what_piled_up_while_the_receiver_was_suspended_is_dropped():
    with sending({"command": "left"}, suspended=0.3) as (stream, _):
        assert {message["command"] for message in islice(stream, 2)} == {"stop"}
