"""The real command against real ROS 2, on hosts with no way out."""

import signal
import sys
import time

import pytest

import rtbci
from rtbci.outputs.base import Context
from rtbci.outputs.worker import open_outputs
from tests.faults.tones import tone_model
from tests.network.driving import NO_ROS, ROBOT, ROS_PYTHON, SUBSCRIBER, start_amplifier, start_rtbci
from tests.support import wait_for

needs_ros = pytest.mark.skipif(not ROS_PYTHON, reason=NO_ROS)
FULL_LEFT = "moving 0.0 0.5"


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    path = tmp_path_factory.mktemp("model") / "tones.rtbci"
    rtbci.save_model(tone_model(), path)
    return path


class Lab:
    def __init__(self, host, model):
        self.host, self.model, self.amplifier = host, model, start_amplifier(host)

    def run(self, address="ros2:/cmd_vel", *options, **env):
        return start_rtbci(self.host, self.model, "--output", address, *options, **env)

    def drive(self, receiver, words=FULL_LEFT):
        """The person relaxes and means `left`, as often as it takes."""
        start = time.monotonic()
        for _ in range(10):
            for mode in ("rest", "well"):
                self.amplifier.tell(mode)
                time.sleep(2)
            if words in receiver.lines[-1] and receiver.times[-1] > start:
                return
        raise AssertionError(receiver.lines[-5:])


@pytest.fixture
def lab(network, model):
    return Lab(network.host("lab"), model)


def subscriber(host, *arguments):
    return host.start(ROS_PYTHON, "-c", SUBSCRIBER, *(arguments or ["Twist"]))


def only_stops(receiver, moment):
    """Of the next two seconds of messages."""
    wait_for(lambda: len(receiver.since(moment)) > 32)
    return all(line.startswith("stopped") for _, line in receiver.since(moment))


def test_without_rclpy_it_says_what_to_do(monkeypatch):
    monkeypatch.setitem(sys.modules, "rclpy.node", None)
    with pytest.raises(rtbci.RtbciError, match="Source your ROS 2 installation"):
        open_outputs(["ros2:/cmd_vel"], Context(False, print))


@needs_ros
@pytest.mark.parametrize("wanted", [["Twist"], ["TwistStamped", "best-effort"]])
def test_it_waits_for_a_subscriber_sends_its_type_ramps_and_ends_with_zero(lab, wanted):
    run = lab.run()
    run.says("nobody subscribes to /cmd_vel")
    plain = subscriber(lab.host, *wanted)
    assert only_stops(plain, 0)
    lab.drive(plain)
    turns = [float(line.split()[2]) for line in plain.lines if line.startswith("moving")]
    assert turns[0] < 0.26 and max(turns) == 0.5
    run.process.send_signal(signal.SIGINT)
    assert not any("Traceback" in line for line in run.finish()) and run.process.returncode == 0
    # A single zero does not always reach a subscriber that acknowledges nothing.
    zeros = 3 if "best-effort" in wanted else 1
    wait_for(lambda: all(line.startswith("stopped") for line in plain.lines[-zeros:]))


@needs_ros
def test_the_example_stops_when_rtbci_is_killed_and_follows_the_next_run(lab):
    robot = lab.host.start(ROS_PYTHON, ROBOT, "--stamped")
    for _ in range(2):
        run = lab.run()
        run.says("is connected")
        lab.drive(robot, "+0.50 rad/s")
        before = len(robot.lines)
        run.kill()
        robot.says("stopped, timed out", before)


@needs_ros
def test_a_subscriber_that_comes_in_mid_movement_is_a_reconnection(lab):
    first = subscriber(lab.host)
    lab.run().says("is connected")
    lab.drive(first)
    second = subscriber(lab.host)
    assert only_stops(second, 0) and first.lines[-1].startswith("stopped")
    lab.drive(second)


@needs_ros
def test_a_robot_that_dies_is_missed_and_may_return_with_the_other_type(lab):
    robot, run = subscriber(lab.host), lab.run()
    run.says("is connected")
    lab.drive(robot)
    before = len(run.lines)
    robot.kill()
    run.says("nobody subscribes", before, timeout=15)
    robot = subscriber(lab.host, "TwistStamped")
    assert only_stops(robot, 0)
    lab.drive(robot)


@needs_ros
def test_a_suspended_robot_wakes_to_zero_and_with_a_lifespan_to_no_old_movement_before_it(lab):
    plain, careful = subscriber(lab.host), subscriber(lab.host, "Twist", "expiring")
    lab.run().says("is connected")
    lab.drive(plain)
    lab.drive(careful)
    for number in (signal.SIGSTOP, signal.SIGCONT):
        time.sleep(2)
        woken = time.monotonic()
        for robot in (plain, careful):
            robot.process.send_signal(number)
    assert only_stops(careful, woken)
    wait_for(lambda: len(plain.since(woken)) > 32)
    assert all(line.startswith("stopped") for _, line in plain.since(woken)[5:])


@needs_ros
def test_it_does_not_guess_between_two_types_and_tells_of_a_wrong_one(lab):
    run = lab.run("ros2:/cmd_vel,type=Twist")
    subscriber(lab.host, "TwistStamped")
    run.says("subscribed to as TwistStamped, not Twist")
    run.kill()
    subscriber(lab.host)
    lab.run().says("Choose with ',type='")


@needs_ros
def test_without_network_no_packet_leaves_whatever_the_environment_says(network, lab):
    neighbour = network.host("robot")
    far = subscriber(neighbour)
    run = lab.run(ROS_AUTOMATIC_DISCOVERY_RANGE="SUBNET", ROS_STATIC_PEERS=neighbour.address)
    run.says("nobody subscribes to /cmd_vel in domain 0 on this machine")
    time.sleep(4)
    assert lab.host.packets_sent() == 0 and not far.lines


@needs_ros
def test_across_a_cut_cable_it_starts_from_neutral_and_a_second_sender_gives_way(network, lab, model):
    host = network.host("robot")
    robot, run = subscriber(host), lab.run("ros2:/cmd_vel", "--network", **lab.host.lsl_with())
    run.says("is connected")
    lab.drive(robot)
    other = Lab(network.host("other"), model)
    twin = other.run("ros2:cmd_vel", "--network", **other.host.lsl_with())
    assert "in use by another rtbci" in "".join(twin.finish()) and twin.process.returncode == 2
    lab.drive(robot)
    network.cut(host)
    time.sleep(2)
    assert only_stops(robot, network.mend(host))
    lab.drive(robot)


@needs_ros
def test_a_best_effort_robot_starts_from_neutral_too_and_one_that_cannot_be_missed_is_warned_of(network, lab):
    host = network.host("robot")
    robot = subscriber(host, "Twist", "best-effort")
    run = lab.run("ros2:/cmd_vel", "--network", **lab.host.lsl_with())
    run.says("is connected")
    lab.drive(robot)
    network.cut(host)
    time.sleep(1.2)
    assert only_stops(robot, network.mend(host))
    lab.drive(robot)
    assert "goes unnoticed" not in "".join(run.lines)
    robot.kill()
    robot = subscriber(host, "Twist", "mute")
    run.says("goes unnoticed")
    lab.drive(robot)
