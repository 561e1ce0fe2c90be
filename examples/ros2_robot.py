"""A simulated ROS 2 robot on two wheels, which prints each change of its motion. Ctrl-C ends it.

    python examples/ros2_robot.py [--stamped] [--topic /cmd_vel]

It needs rclpy and not rtbci. It does what a real base should: it stops when its messages cease, as they do
when rtbci is killed, and after a long silence it moves only once it has been told to stand still.
"""

import argparse
import contextlib
import math
import time

import rclpy
from geometry_msgs.msg import Twist, TwistStamped
from rclpy.duration import Duration
from rclpy.executors import ExternalShutdownException
from rclpy.node import Node
from rclpy.qos import QoSProfile

TIMEOUT = 0.25
INTERRUPTION = 1.0
STEP = 0.01
STILL = (0.0, 0.0)


class Robot(Node):
    def __init__(self, topic: str, stamped: bool) -> None:
        super().__init__("simulated_robot")
        self.x = self.y = self.heading = 0.0
        self.velocity = STILL
        self.heard, self.moved = -math.inf, time.monotonic()
        # Only the newest velocity counts, and none that is old. Across machines the clocks must agree.
        quality = QoSProfile(depth=1, lifespan=Duration(seconds=TIMEOUT))
        self.create_subscription(TwistStamped if stamped else Twist, topic, self.hear, quality)
        self.create_timer(STEP, self.move)

    def hear(self, message: Twist | TwistStamped) -> None:
        twist, now = getattr(message, "twist", message), time.monotonic()
        velocity = (twist.linear.x, twist.angular.z)
        if velocity == STILL or now - self.heard < INTERRUPTION:
            self.heard = now
            self.drive(velocity, "as told")

    def move(self) -> None:
        now = time.monotonic()
        elapsed, self.moved = now - self.moved, now
        speed, turn = self.velocity
        self.x += speed * elapsed * math.cos(self.heading)
        self.y += speed * elapsed * math.sin(self.heading)
        self.heading += turn * elapsed
        if now - self.heard > TIMEOUT - STEP:
            self.drive(STILL, "timed out")

    def drive(self, velocity: tuple[float, float], why: str) -> None:
        if velocity != self.velocity:
            self.velocity = speed, turn = velocity
            motion = "stopped" if velocity == STILL else f"moving {speed:.2f} m/s {turn:+.2f} rad/s"
            place = f"x {self.x:+.2f} m, y {self.y:+.2f} m, heading {math.degrees(self.heading):+.0f}°"
            print(f"{motion}, {why}, at {place}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--topic", default="/cmd_vel")
    parser.add_argument("--stamped", action="store_true", help="take TwistStamped in place of Twist")
    arguments = parser.parse_args()
    rclpy.init(args=[])
    robot = Robot(arguments.topic, arguments.stamped)
    print(f"Waiting for velocities on {arguments.topic}.", flush=True)
    with contextlib.suppress(KeyboardInterrupt, ExternalShutdownException):
        rclpy.spin(robot)


if __name__ == "__main__":
    main()
