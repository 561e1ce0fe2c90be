"""Commands as ROS velocities, through rosbridge.

rosbridge only logs its errors, and answers pings from another thread than the one that publishes. So we
subscribe to our own topic: only the echo shows that a message was published.
"""

import contextlib
import json
import math
import re
import socket
import time
from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

from websockets.exceptions import InvalidURI
from websockets.sync.client import connect
from websockets.uri import parse_uri

from rtbci.outputs.base import SILENT, Caveat, Context
from rtbci.outputs.velocity import FRAME, TYPES, Ramp, Speeds, check_topic
from rtbci.signals.commands import STOP, VALID_FOR, Command
from rtbci.signals.errors import RtbciError
from rtbci.signals.settings import build

_PORT = 9090
_HANDSHAKE = 2.0
_ANSWER = VALID_FOR
_FIRST_ECHO = 1.0
"""After so long without one, rosapi is asked for the topic's type. It has as long again to answer."""
_UNREACHABLE_MS = 2000
_STILL = (0.0, 0.0)
_STALLED = Caveat("rosbridge does not answer")


@dataclass(frozen=True)
class RosSettings(Speeds):
    topic: str = "/cmd_vel"
    type: Literal["twist", "twiststamped"] = "twist"
    clock: Literal["rtbci", "bridge"] = "rtbci"
    """Who stamps a TwistStamped. Only our own stamp shows the robot that a command is late."""

    def __post_init__(self) -> None:
        check_topic(self.topic)
        super().__post_init__()


class RosOutput:
    """`ros:ws://HOST:PORT` or `ros:HOST[:PORT]`, with any of `RosSettings`."""

    moves_hardware = True
    has_motors = True

    def __init__(self, target: str, options: Mapping[str, str], context: Context) -> None:
        self._settings = build(RosSettings, options, "the ROS output")
        self._type = TYPES[self._settings.type]
        self._url = _url(target.strip())
        self._open = contextlib.ExitStack()
        self._stalled = False
        bridge, topic = parse_uri(self._url), self._settings.topic.lstrip("/")
        self.claim = (f"The topic /{topic} at {bridge.host.replace('localhost', '127.0.0.1')}:{bridge.port}",)

    def connect(self) -> None:
        # No keepalive: it would close the connection to a stalled bridge, which then discards our zero.
        self._bridge = self._open.enter_context(
            connect(
                self._url,
                proxy=None,
                open_timeout=_HANDSHAKE,
                ping_interval=None,
                close_timeout=VALID_FOR,
                logger=SILENT,
            )
        )
        # A stalled bridge's system still takes our bytes. What a cut cable holds back is given up.
        if hasattr(socket, "TCP_USER_TIMEOUT"):
            self._bridge.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_USER_TIMEOUT, _UNREACHABLE_MS)
        self._ramp, self._began = Ramp(self._settings), time.monotonic()
        self._echoes = self._asked = self._doubted = False
        self._unechoed: deque[tuple[float, ...]] = deque(maxlen=32)
        self._nudged = -math.inf
        # ROS 1 takes only this spelling of the type, and ROS 2 takes it too.
        for operation in ("advertise", "subscribe"):
            self._tell(operation, topic=self._settings.topic, type=f"geometry_msgs/{self._type}")

    def send(self, command: Command) -> Caveat | None:
        if self._stalled:
            return self._recover()
        echoed = self._echoes
        self._publish(self._ramp(command.command, time.monotonic()))
        # A stalled bridge would publish its whole backlog on waking, so each command waits for an answer.
        if not self._answered(_ANSWER):
            self._stalled = True
            self._halt()
            return _STALLED
        if not self._echoes:
            return self._seek_cause()
        # A topic that begins to work only now is a new connection for the robot.
        return Caveat() if self._doubted and not echoed else None

    def disconnect(self) -> None:
        stalled, self._stalled = self._stalled, False
        with self._open:
            if stalled:
                self._answered(_HANDSHAKE)

    def _recover(self) -> Caveat:
        if self._answered(_ANSWER / 8):
            self._halt()
            self._stalled = not self._answered(_ANSWER)
        elif time.monotonic() - self._nudged > _HANDSHAKE:
            # An echo may have been lost, and only sending shows that a machine has gone.
            self._halt()
        return _STALLED

    def _halt(self) -> None:
        self._nudged = time.monotonic()
        self._publish(self._ramp(STOP, self._nudged))

    def _seek_cause(self) -> Caveat:
        waited, topic = time.monotonic() - self._began, self._settings.topic
        if waited > _FIRST_ECHO and not self._asked:
            self._asked = True
            self._tell("call_service", service="/rosapi/topic_type", args={"topic": "/" + topic.lstrip("/")})
        self._doubted = waited > 2 * _FIRST_ECHO
        why = f"rosbridge echoes no {self._type} on {topic}, so nothing may arrive. See its log, and ',type='"
        return Caveat(why if self._doubted else "", holds=False)

    def _publish(self, velocity: tuple[float, ...]) -> None:
        message: dict[str, Any] = {
            "linear": {"x": velocity[0], "y": 0.0, "z": 0.0},
            "angular": {"x": 0.0, "y": 0.0, "z": velocity[1]},
        }
        if self._type == "TwistStamped":
            message = {"header": {"frame_id": FRAME}, "twist": message}
            if self._settings.clock == "rtbci":
                seconds, nanoseconds = divmod(time.time_ns(), 10**9)
                message["header"]["stamp"] = {"sec": seconds, "nanosec": nanoseconds}
        self._tell("publish", topic=self._settings.topic, msg=message)
        self._unechoed.append(velocity)
        self._pong = self._bridge.ping()

    def _tell(self, operation: str, **fields: object) -> None:
        self._bridge.send(json.dumps({"op": operation, **fields}))

    def _answered(self, patience: float) -> bool:
        """Whether the newest message has been echoed, or, by a bridge that has never echoed, received."""
        deadline = time.monotonic() + patience
        with contextlib.suppress(TimeoutError):
            while True:
                awaited = self._echoes and self._unechoed
                self._hear(
                    json.loads(self._bridge.recv(max(0.0, deadline - time.monotonic()) * bool(awaited)))
                )
        if self._echoes:
            return not self._unechoed
        return self._pong.wait(deadline - time.monotonic())

    def _hear(self, reply: dict[str, Any]) -> None:
        operation = reply.get("op")
        if operation == "publish" and (velocity := _velocity(reply.get("msg"))) in self._unechoed:
            # Equal messages cannot be told apart. A movement's echo stands for the oldest of them, or two
            # could wait in a bridge that stalls. A zero's stands for all, so that a lost echo is got over.
            while velocity in self._unechoed:
                if self._unechoed.popleft() == velocity != _STILL:
                    break
            if self._unechoed and not self._echoes:
                # What was sent before the first echo may never get one.
                self._halt()
            self._echoes = True
        elif operation == "service_response" and isinstance(values := reply.get("values"), dict):
            self._check_type(str(values.get("type", "")))
        elif (operation, reply.get("level")) == ("status", "error"):
            self._publish(_STILL)
            raise ConnectionError(f"rosbridge says: {reply.get('msg')}")

    def _check_type(self, established: str) -> None:
        name = established.rpartition("/")[2]
        if name not in ("", self._type):
            remedy = f"Add ',type={name}'" if name in TYPES.values() else "Choose another with ',topic='"
            raise ConnectionError(f"{self._settings.topic} takes {established}, not {self._type}. {remedy}")


def _velocity(message: Any) -> tuple[float, ...]:
    try:
        twist = message.get("twist", message)
        return twist["linear"]["x"], twist["angular"]["z"]
    except (AttributeError, KeyError, TypeError):
        return ()


def _url(target: str) -> str:
    url = (
        target if "://" in target else f"ws://{target}" + ("" if re.search(r":\d+$", target) else f":{_PORT}")
    )
    try:
        parse_uri(url)
    except (InvalidURI, ValueError):
        raise RtbciError(f"Expected an output such as ros:ws://localhost:{_PORT}, got {target!r}.") from None
    return url
