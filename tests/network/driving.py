"""The real `rtbci run` on a host, with an amplifier whose person means `left` or rests."""

import os
import sys

from tests.faults.tones import CHANNELS, SFREQ
from tests.network.hosts import ROOT

ROS_PYTHON = os.environ.get("RTBCI_ROS_PYTHON", "")
"""An interpreter that has rclpy beside rtbci's dependencies."""
NO_ROS = "needs ROS 2: run tests/network/with_ros"
ROBOT = ROOT / "examples" / "ros2_robot.py"
SUBSCRIBER = """
import sys, rclpy
from geometry_msgs import msg
from rclpy.duration import Duration
from rclpy.qos import QoSProfile, qos_profile_sensor_data

def show(message):
    twist = getattr(message, "twist", message)
    print("moving" if twist.linear.x or twist.angular.z else "stopped", twist.linear.x, twist.angular.z)

rclpy.init()
node = rclpy.create_node("plain", start_parameter_services=sys.argv[2:] != ["mute"])
expiring = QoSProfile(depth=10, lifespan=Duration(seconds=0.25))
quality = {"": 10, "expiring": expiring}.get("".join(sys.argv[2:]), qos_profile_sensor_data)
node.create_subscription(getattr(msg, sys.argv[1]), "/cmd_vel", show, quality)
rclpy.spin(node)
"""
"""TYPE [best-effort | mute | expiring]. Prints every message. `mute` is best-effort, with no services."""


def start_amplifier(host, **env):
    return host.python("-m", "tests.faults.amplifier", "tones", SFREQ, *CHANNELS, **env)


def start_rtbci(host, model, *options, **env):
    line = ("run", "--headless", "--arm", "--allow-unfit", "--source", "lsl:tones", "--model", model)
    return host.start(ROS_PYTHON or sys.executable, "-m", "rtbci", *line, *options, **env)
