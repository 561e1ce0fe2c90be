"""The one door to rclpy: a node with one publisher, kept on this machine unless told otherwise."""

import contextlib
import importlib
import os
import sys
import threading
import time
import uuid
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from rtbci.outputs.ros2_pulse import Pulse
from rtbci.outputs.velocity import FRAME
from rtbci.signals.commands import VALID_FOR
from rtbci.signals.errors import RtbciError

_POLL = 0.003
_UNKNOWN = "_NODE_NAME_UNKNOWN_"
_THIS_MACHINE = {
    "ROS_AUTOMATIC_DISCOVERY_RANGE": "LOCALHOST",
    # The same, for Humble and before.
    "ROS_LOCALHOST_ONLY": "1",
    "ROS_STATIC_PEERS": "",
    "ROS_DISCOVERY_SERVER": "",
}
_environment_lock = threading.Lock()


@dataclass(frozen=True)
class Subscription:
    identity: bytes
    type: str
    """Without its package, if that is `geometry_msgs`."""
    reliable: bool
    node: str = field(compare=False)
    """With its namespace; empty until ROS has learnt it."""


def require_ros() -> None:
    try:
        for module in ("rclpy.node", "geometry_msgs.msg"):
            importlib.import_module(module)
    except (ImportError, OSError) as error:
        raise RtbciError(
            f"The output ros2 needs rclpy and geometry_msgs, which did not load in {sys.executable} "
            f"({str(error).partition(chr(10))[0]}). Source your ROS 2 installation's setup file, and run "
            "rtbci on the same version of Python. Or go through rosbridge, with ros:HOST."
        ) from error


class Node:
    """Has a context of its own, so a program's own use of rclpy and its signals are left alone."""

    def __init__(self, topic: str, network: bool, stamps: bool) -> None:
        import rclpy

        self.type = ""
        self._topic, self._stamps = topic, stamps
        # The name tells the topic, so that two senders know each other before either publishes.
        self._family = f"rtbci_{zlib.crc32(topic.encode()):08x}_"
        self._name = self._family + uuid.uuid4().hex[:8]
        self._publisher: Any = None
        with contextlib.ExitStack() as stack, _environment({} if network else _THIS_MACHINE):
            context = rclpy.Context()
            context.init(args=[], initialize_logging=False)
            stack.callback(context.destroy)
            stack.callback(context.try_shutdown)
            self._node = rclpy.create_node(
                self._name, context=context, enable_rosout=False, start_parameter_services=False
            )
            stack.callback(self._node.destroy_node)
            self.pulse = Pulse(self._node)
            stack.callback(self.pulse.close)
            self.close = stack.pop_all().close

    def subscriptions(self) -> set[Subscription]:
        from rclpy.qos import ReliabilityPolicy

        return {
            Subscription(
                bytes(each.endpoint_gid),
                each.topic_type.removeprefix("geometry_msgs/msg/"),
                each.qos_profile.reliability == ReliabilityPolicy.RELIABLE,
                "" if each.node_name == _UNKNOWN else f"{each.node_namespace.rstrip('/')}/{each.node_name}",
            )
            for each in self._node.get_subscriptions_info_by_topic(self._topic)
        }

    def has_twin(self) -> bool:
        return any(
            name.startswith(self._family) and name != self._name for name in self._node.get_node_names()
        )

    def matched(self) -> int:
        """How many subscriptions get what is published."""
        return self._publisher.get_subscription_count() if self._publisher else 0

    def advertise(self, message_type: str) -> None:
        from geometry_msgs import msg
        from rclpy.duration import Duration
        from rclpy.qos import QoSProfile

        if self._publisher:
            self._node.destroy_publisher(self._publisher)
        # Reliable suits every subscriber. Only the newest message is ever sent again, and none once expired.
        quality = QoSProfile(depth=1, lifespan=Duration(seconds=VALID_FOR if self._stamps else 0))
        self.type, self._message = message_type, getattr(msg, message_type)
        self._publisher = self._node.create_publisher(self._message, self._topic, quality)

    def publish(self, velocity: tuple[float, ...]) -> None:
        message = twist = self._message()
        if self.type == "TwistStamped":
            message.header.frame_id, twist = FRAME, message.twist
            if self._stamps:
                message.header.stamp = self._node.get_clock().now().to_msg()
        twist.linear.x, twist.angular.z = velocity
        self._publisher.publish(message)

    def acknowledged(self, patience: float) -> bool:
        """Whether every reliable subscription has the newest message."""
        from rclpy.duration import Duration

        deadline = time.monotonic() + patience
        # rclpy's own waiting may hold the interpreter's lock, and with it the decoder.
        while not (done := self._publisher.wait_for_all_acked(Duration())) and time.monotonic() < deadline:
            time.sleep(_POLL)
        return bool(done)


@contextlib.contextmanager
def _environment(settings: dict[str, str]) -> Iterator[None]:
    """ROS takes the reach of its discovery from the environment alone, when a node is made."""
    with _environment_lock:
        before = {key: os.environ[key] for key in settings if key in os.environ}
        os.environ.update(settings)
        try:
            yield
        finally:
            for key in settings:
                del os.environ[key]
            os.environ.update(before)
