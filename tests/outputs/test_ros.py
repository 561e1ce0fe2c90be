"""Against a stand-in for rosbridge."""

import threading
import time
from contextlib import contextmanager

import pytest

from rtbci.outputs.base import Context
from rtbci.outputs.worker import open_outputs
from tests.outputs.rosbridge import Bridge
from tests.receiving import command, opened, working
from tests.support import wait_for

BRISK = ",acceleration=100,turn_acceleration=100"


@pytest.fixture
def patience(monkeypatch):
    monkeypatch.setattr("rtbci.outputs.ros._ANSWER", 30)


@pytest.fixture
def haste(monkeypatch):
    monkeypatch.setattr("rtbci.outputs.ros._FIRST_ECHO", 0.2)


@contextmanager
def driving(bridge):
    """Yield the worker, and a function that offers it `forward` until a condition holds."""
    with (
        bridge.serving() as address,
        working(*open_outputs([address + BRISK], Context(False, print))) as worker,
    ):
        yield worker, lambda condition: wait_for(lambda: worker.offer(command("forward")) or condition())


def velocities(bridge):
    return [(message["linear"]["x"], message["angular"]["z"]) for message in bridge.published]


@pytest.mark.parametrize("ros", [1, 2])
def test_it_publishes_twists_and_is_confirmed_by_their_echo(ros, patience):
    bridge = Bridge(ros=ros)
    with (
        bridge.serving() as address,
        opened(f"{address},topic=/chair/go,speed=0.6,turn=1.5{BRISK}") as output,
    ):
        wait_for(lambda: output.send(command("stop")) is None)
        for word, goal in {"forward": (0.6, 0), "left": (0, 1.5), "right": (0, -1.5)}.items():
            wait_for(
                lambda word=word, goal=goal: output.send(command(word)) or velocities(bridge)[-1] == goal
            )
        output.send(command("stop"))
    still = dict.fromkeys("xyz", 0.0)
    assert bridge.published[-1] == {"linear": still, "angular": still} and bridge.topics == {"/chair/go"}


@pytest.mark.parametrize("clock", ["rtbci", "bridge"])
def test_a_stamped_twist_has_our_time_unless_the_bridge_is_to_stamp_it(clock, patience):
    bridge, before = Bridge("TwistStamped"), time.time_ns()
    with bridge.serving() as address, opened(f"{address},type=TwistStamped,clock={clock}") as output:
        wait_for(lambda: output.send(command("stop")) is None)
    message = bridge.published[0]
    assert set(message["twist"]) == {"linear", "angular"}
    if clock == "bridge":
        assert "stamp" not in message["header"]
    else:
        stamp = message["header"]["stamp"]
        assert before <= stamp["sec"] * 10**9 + stamp["nanosec"] <= time.time_ns()


def test_a_stalled_bridge_is_kept_gets_no_backlog_and_resumes_from_zero_as_a_new_connection():
    bridge = Bridge()
    with driving(bridge) as (worker, until):
        until(lambda: worker.state == "connected" and (0.2, 0) in velocities(bridge))
        connection = worker.connection
        bridge.awake.clear()
        until(lambda: worker.state == "waiting: rosbridge does not answer")
        stalled, later = len(bridge.published), time.monotonic() + 0.3
        until(lambda: time.monotonic() > later)
        assert not worker.connection
        bridge.awake.set()
        until(lambda: worker.state == "connected")
        assert worker.connection not in (0, connection)
    assert velocities(bridge)[stalled + 1 : stalled + 3] == [(0, 0), (0, 0)] and bridge.connections == 1


def test_the_late_echo_of_a_movement_does_not_confirm_the_next_one():
    bridge = Bridge()
    with bridge.serving() as address, opened(address + BRISK) as output:
        bridge.awake.clear()
        wait_for(lambda: output.send(command("forward")) and output._unechoed.count((0.2, 0)) > 1)
        # It works off all that was sent before any echo came, and stalls on what comes next.
        sent = len(output._unechoed)
        bridge.stall_after = sent
        bridge.awake.set()
        wait_for(lambda: len(bridge.published) == sent)
        notice = output.send(command("forward"))
        bridge.awake.set()
    assert notice.holds


def test_a_run_that_ends_during_a_stall_waits_for_its_zero_to_be_published():
    bridge = Bridge()
    with bridge.serving() as address, opened(address + BRISK) as output:
        wait_for(lambda: output.send(command("forward")) is None and velocities(bridge)[-1] == (0.2, 0))
        bridge.awake.clear()
        assert output.send(command("forward")).holds
        threading.Timer(0.2, bridge.awake.set).start()
    assert velocities(bridge)[-2:] == [(0.2, 0), (0, 0)]


@pytest.mark.parametrize(
    ("rosapi", "words"),
    [(True, "not Twist. Add ',type=TwistStamped'"), (False, "echoes no Twist on /cmd_vel")],
)
def test_a_wrong_type_is_never_confirmed_and_is_told(rosapi, words, haste, patience, caplog):
    bridge = Bridge("TwistStamped", rosapi=rosapi)
    with driving(bridge) as (worker, until):
        until(lambda: words in worker.state)
    assert not bridge.published and "is connected" not in caplog.text and "The output ros:" in caplog.text


def test_a_bridge_that_never_echoes_is_driven_and_a_late_echo_is_a_new_connection(haste, patience):
    bridge = Bridge(echoes=False)
    with driving(bridge) as (worker, until):
        until(lambda: worker.state.startswith("unconfirmed") and velocities(bridge)[-1:] == [(0.2, 0)])
        connection, bridge.echoes = worker.connection, True
        until(lambda: worker.state == "connected")
        assert worker.connection not in (0, connection)


def test_an_error_that_a_bridge_does_send_is_passed_on(patience):
    bridge = Bridge(greeting={"op": "status", "level": "error", "msg": "not allowed"})
    with driving(bridge) as (worker, until):
        until(lambda: worker.state == "failed: rosbridge says: not allowed")
