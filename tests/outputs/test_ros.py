"""Against a stand-in for rosbridge, which speaks WebSocket and keeps what it is sent."""

import json
import queue
import threading
import time
from contextlib import contextmanager

import pytest
from hypothesis import given
from hypothesis import strategies as st
from websockets.sync.server import serve

from rtbci.outputs.ros import Ramp, RosSettings
from rtbci.signals.commands import COMMANDS
from tests.receiving import command, opened
from tests.support import wait_for

BRISK = "acceleration=100,turn_acceleration=100"


@pytest.fixture(autouse=True)
def patience(monkeypatch):
    monkeypatch.setattr("rtbci.outputs.ros._ANSWER", 30)


@contextmanager
def bridge(options="", reply=None, **limits):
    """Yield the output, and a function that gives the next message at the bridge."""
    got, reading = queue.Queue(), threading.Event()

    def attend(client):
        if reply:
            client.send(json.dumps(reply))
        if limits:
            reading.wait()
        for message in client:
            got.put(json.loads(message))

    def take():
        reading.set()
        return got.get(timeout=30)

    with serve(attend, "127.0.0.1", 0, **limits) as server:
        threading.Thread(target=server.serve_forever).start()
        with opened(f"ros:ws://127.0.0.1:{server.socket.getsockname()[1]}{options}") as output:
            yield output, take


def velocity(message):
    return message["msg"]["linear"]["x"], message["msg"]["angular"]["z"]


def test_it_advertises_and_then_publishes_twists():
    with bridge(f",topic=/chair/go,speed=0.6,turn=1.5,{BRISK}") as (output, take):
        assert take() == {"op": "advertise", "topic": "/chair/go", "type": "geometry_msgs/msg/Twist"}
        for word, goal in {"forward": (0.6, 0), "left": (0, 1.5), "right": (0, -1.5)}.items():
            wait_for(lambda word=word, goal=goal: output.send(command(word)) or velocity(take()) == goal)
        output.send(command("stop"))
        still = dict.fromkeys("xyz", 0.0)
        assert take() == {"op": "publish", "topic": "/chair/go", "msg": {"linear": still, "angular": still}}


@pytest.mark.parametrize("clock", ["rtbci", "bridge"])
def test_a_stamped_twist_has_our_time_unless_the_bridge_is_to_stamp_it(clock):
    with bridge(f",type=TwistStamped,clock={clock}") as (output, take):
        assert take()["type"] == "geometry_msgs/msg/TwistStamped"
        before = time.time_ns()
        output.send(command("stop"))
        message = take()["msg"]
    assert set(message["twist"]) == {"linear", "angular"}
    if clock == "bridge":
        assert "stamp" not in message["header"]
    else:
        stamp = message["header"]["stamp"]
        assert before <= stamp["sec"] * 10**9 + stamp["nanosec"] <= time.time_ns()


def test_a_stalled_bridge_gets_no_backlog_and_its_last_message_is_stop(monkeypatch):
    monkeypatch.setattr("rtbci.outputs.ros._ANSWER", 0.2)
    with bridge(f",{BRISK}", max_queue=(3, 1)) as (output, take):
        sent = []
        with pytest.raises(TimeoutError, match="does not answer"):
            wait_for(lambda: sent.append(1) or output.send(command("forward")))
        messages = [take() for _ in range(len(sent) + 2)]
    assert len(sent) <= 4 and velocity(messages[-1]) == (0, 0)


def test_an_error_at_the_bridge_is_passed_on():
    error = {"op": "status", "level": "error", "msg": "wrong type"}
    with bridge(reply=error) as (output, _), pytest.raises(ConnectionError, match="wrong type"):
        wait_for(lambda: output.send(command("stop")))


def test_speed_builds_up_at_the_acceleration_and_starts_anew_after_a_silence():
    ramp = Ramp(RosSettings(speed=0.5, acceleration=2.0))
    speeds = [ramp("forward", now)[0] for now in (0, 0.125, 0.25, 0.375, 1.0, 1.125)]
    assert speeds == [0, 0.25, 0.5, 0.5, 0, 0.25]


@given(st.lists(st.tuples(st.sampled_from(COMMANDS), st.floats(0, 0.2)), min_size=20))
def test_no_limit_is_ever_passed_and_stop_is_never_ramped(steps):
    ramp = Ramp(RosSettings(speed=0.3, turn=0.7, acceleration=2.0, turn_acceleration=3.0))
    now, before = 0.0, (0.0, 0.0)
    for word, elapsed in steps:
        now += elapsed
        linear, angular = after = ramp(word, now)
        assert 0 <= linear <= 0.3 and abs(angular) <= 0.7
        if word == "stop":
            assert after == (0, 0)
        else:
            assert abs(linear - before[0]) <= 2 * elapsed + 1e-9
            assert abs(angular - before[1]) <= 3 * elapsed + 1e-9
        before = after
