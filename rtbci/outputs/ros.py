"""Commands as ROS 2 velocities, through rosbridge."""

import contextlib
import json
import math
import re
import time
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

from websockets.exceptions import InvalidURI
from websockets.sync.client import connect
from websockets.uri import parse_uri

from rtbci.outputs.base import SILENT, Context
from rtbci.signals.commands import STOP, VALID_FOR, Command
from rtbci.signals.errors import RtbciError
from rtbci.signals.settings import build, require

_TOPIC = re.compile(r"/?[A-Za-z_]\w*(/[A-Za-z_]\w*)*", re.ASCII)
_PORT = 9090
_HANDSHAKE = 2.0
_ANSWER = VALID_FOR


@dataclass(frozen=True)
class RosSettings:
    topic: str = "/cmd_vel"
    type: Literal["twist", "twiststamped"] = "twist"
    speed: float = 0.2
    """m/s"""
    turn: float = 0.5
    """rad/s"""
    acceleration: float = 0.4
    """m/s²"""
    turn_acceleration: float = 1.0
    """rad/s²"""
    clock: Literal["rtbci", "bridge"] = "rtbci"
    """Who stamps a TwistStamped. Only our own stamp shows the robot that a command is late."""

    def __post_init__(self) -> None:
        require(bool(_TOPIC.fullmatch(self.topic)), "topic", "a ROS name such as /cmd_vel", self.topic)
        for key, most in (("speed", 5), ("turn", 10), ("acceleration", 100), ("turn_acceleration", 100)):
            require(0 < getattr(self, key) <= most, key, f"above 0 and at most {most}", getattr(self, key))


class Ramp:
    """Turns commands into a linear and an angular velocity. Stop is never ramped."""

    def __init__(self, settings: RosSettings) -> None:
        speed, turn = settings.speed, settings.turn
        self._goals = {"forward": (speed, 0.0), "left": (0.0, turn), "right": (0.0, -turn)}
        self._rates = (settings.acceleration, settings.turn_acceleration)
        self._velocity: tuple[float, ...] = (0.0, 0.0)
        self._before = -math.inf

    def __call__(self, command: str, now: float) -> tuple[float, ...]:
        elapsed, self._before = now - self._before, now
        # After a silence, the robot may have stopped by itself.
        if command == STOP or elapsed > VALID_FOR:
            self._velocity = (0.0, 0.0)
        else:
            self._velocity = tuple(
                min(max(goal, value - rate * elapsed), value + rate * elapsed)
                for value, goal, rate in zip(self._velocity, self._goals[command], self._rates, strict=True)
            )
        return self._velocity


class RosOutput:
    """`ros:ws://HOST:PORT` or `ros:HOST[:PORT]`, with any of `RosSettings`."""

    moves_hardware = True
    has_motors = True

    def __init__(self, target: str, options: Mapping[str, str], context: Context) -> None:
        self._settings = build(RosSettings, options, "the ROS output")
        self._stamped = self._settings.type == "twiststamped"
        self._url = _url(target.strip())
        self._open = contextlib.ExitStack()
        bridge, topic = parse_uri(self._url), self._settings.topic.lstrip("/")
        self.claim = (f"The topic /{topic} at {bridge.host.replace('localhost', '127.0.0.1')}:{bridge.port}",)

    def connect(self) -> None:
        self._bridge = self._open.enter_context(
            connect(self._url, proxy=None, open_timeout=_HANDSHAKE, close_timeout=VALID_FOR, logger=SILENT)
        )
        self._ramp = Ramp(self._settings)
        self._tell("advertise", type="geometry_msgs/msg/" + ("TwistStamped" if self._stamped else "Twist"))

    def send(self, command: Command) -> None:
        self._publish(*self._ramp(command.command, time.monotonic()))
        self._check_status()
        # A stalled bridge would publish its whole backlog on waking, so each command waits for an answer.
        if not self._bridge.ping().wait(_ANSWER):
            self._publish(0.0, 0.0)
            raise TimeoutError("rosbridge does not answer")

    def disconnect(self) -> None:
        self._open.close()

    def _publish(self, linear: float, angular: float) -> None:
        message: dict[str, Any] = {
            "linear": {"x": linear, "y": 0.0, "z": 0.0},
            "angular": {"x": 0.0, "y": 0.0, "z": angular},
        }
        if self._stamped:
            message = {"header": {"frame_id": "base_link"}, "twist": message}
            if self._settings.clock == "rtbci":
                seconds, nanoseconds = divmod(time.time_ns(), 10**9)
                message["header"]["stamp"] = {"sec": seconds, "nanosec": nanoseconds}
        self._tell("publish", msg=message)

    def _tell(self, operation: str, **fields: object) -> None:
        self._bridge.send(json.dumps({"op": operation, "topic": self._settings.topic, **fields}))

    def _check_status(self) -> None:
        with contextlib.suppress(TimeoutError):
            while True:
                reply = json.loads(self._bridge.recv(0))
                if (reply.get("op"), reply.get("level")) == ("status", "error"):
                    self._publish(0.0, 0.0)
                    raise ConnectionError(f"rosbridge says: {reply.get('msg')}")


def _url(target: str) -> str:
    url = (
        target if "://" in target else f"ws://{target}" + ("" if re.search(r":\d+$", target) else f":{_PORT}")
    )
    try:
        parse_uri(url)
    except (InvalidURI, ValueError):
        raise RtbciError(f"Expected an output such as ros:ws://localhost:{_PORT}, got {target!r}.") from None
    return url
