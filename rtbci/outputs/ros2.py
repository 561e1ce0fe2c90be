"""Commands as ROS 2 velocities, through the user's own rclpy."""

import contextlib
import logging
import math
import os
import time
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from rtbci.outputs.base import Caveat, Context
from rtbci.outputs.claims import NameInUse
from rtbci.outputs.ros2_node import Node, Subscription, require_ros
from rtbci.outputs.velocity import TYPES, Ramp, Speeds, check_topic
from rtbci.signals.commands import STOP, VALID_FOR, Command
from rtbci.signals.errors import RtbciError, listing
from rtbci.signals.rest import INTERRUPTION
from rtbci.signals.settings import build

log = logging.getLogger(__name__)

_DISCOVERY = 3.0
"""Seconds in which a new node has usually found the others."""
_GONE = INTERRUPTION - VALID_FOR
"""A subscriber that has been silent for so long must start from neutral."""
_BRIEF_WAIT, _LONG_WAIT = 0.05, 0.2
"""For an acknowledgement. A lost one must not delay the next command, and a slow link must get its chance."""
_LAST_ZEROS = 4


@dataclass(frozen=True)
class Ros2Settings(Speeds):
    type: Literal["auto", "twist", "twiststamped"] = "auto"
    clock: Literal["rtbci", "robot"] = "rtbci"
    """With `robot`, messages have no stamp and never expire, so the clocks need not agree."""


class Ros2Output:
    """`ros2:TOPIC`, with any of `Ros2Settings`."""

    moves_hardware = True
    has_motors = True

    def __init__(self, target: str, options: Mapping[str, str], context: Context) -> None:
        self._settings = build(Ros2Settings, options, "the ROS 2 output")
        check_topic(topic := target.strip() or "/cmd_vel")
        self._topic, self._network = "/" + topic.lstrip("/"), context.network
        self.claim = (f"The ROS 2 topic {self._topic}", str(_domain()))
        require_ros()
        self._node: Node | None = None
        self._newcomer, self._warned = True, False

    def connect(self) -> None:
        self._node = Node(self._topic, self._network, stamps=self._settings.clock == "rtbci")
        self._ramp, self._began = Ramp(self._settings), time.monotonic()
        self._alone = self._joined = self._began
        self._known: set[Subscription] = set()
        self._matched, self._unanswered_since = 0, math.inf

    def send(self, command: Command) -> Caveat | None:
        assert self._node
        now = time.monotonic()
        young = now - self._began < _DISCOVERY
        self._newcomer &= young
        caveat = self._rival(self._node, now) or self._survey(self._node, young)
        self._feel_pulse(self._node, now)
        if self._node.type:
            # By now the robot has stopped by itself, and must not resume at full speed.
            silent = now - self._unanswered_since > VALID_FOR
            self._node.publish(self._ramp(STOP if caveat or silent else command.command, now))
            self._await_answer(self._node, now)
        return caveat

    def disconnect(self) -> None:
        node, self._node = self._node, None
        if node:
            with contextlib.closing(node):
                self._take_leave(node)

    def _take_leave(self, node: Node) -> None:
        """A best-effort subscriber may lose the last zero, and drops it if the publisher goes at once."""
        if node.type and not all(each.reliable for each in self._known):
            for _ in range(_LAST_ZEROS):
                node.publish(self._ramp(STOP, time.monotonic()))
                time.sleep(_BRIEF_WAIT)

    def _rival(self, node: Node, now: float) -> Caveat | None:
        """The claim knows nothing of other machines. A newcomer gives way; two that meet later both wait."""
        if not node.has_twin():
            self._alone = now
        elif self._newcomer:
            raise NameInUse(self.claim[0])
        return Caveat(f"another rtbci sends to {self._topic}") if now - self._alone > _DISCOVERY else None

    def _survey(self, node: Node, young: bool) -> Caveat | None:
        """Publish the type that is wanted, and tell why nothing may move, if anything speaks against it."""
        found = node.subscriptions()
        allowed = {name for key, name in TYPES.items() if self._settings.type in ("auto", key)}
        wanted = {each.type for each in found} & allowed
        if len(wanted) == 1 and node.type not in wanted:
            node.advertise(*wanted)
        matched = node.matched()
        joined, driven = bool(found - self._known) or matched > self._matched, bool(self._matched)
        self._known, self._matched = found, matched
        if len(wanted) > 1:
            return Caveat(
                f"{self._topic} has subscribers for Twist and for TwistStamped. Choose with ',type='"
            )
        if not wanted or not matched:
            return Caveat("" if young else self._absence(found, allowed))
        if joined:
            self._joined = time.monotonic()
            return Caveat("a subscriber has joined, and starts from neutral" if driven and not young else "")
        return None

    def _absence(self, found: set[Subscription], allowed: set[str]) -> str:
        types = {each.type for each in found}
        if types & allowed:
            return f"no subscriber to {self._topic} accepts a volatile publisher without a deadline"
        if types:
            ours = " or ".join(sorted(allowed))
            return f"{self._topic} is subscribed to as {listing(sorted(types))}, not {ours}"
        reach = "" if self._network else " on this machine (--network looks further)"
        return f"nobody subscribes to {self._topic} in domain {self.claim[1]}{reach}"

    def _feel_pulse(self, node: Node, now: float) -> None:
        mute = {each.node for each in self._known if each.node and not each.reliable}
        if node.pulse.silence(mute, now) > _GONE:
            raise TimeoutError(f"a subscriber to {self._topic} does not answer")
        watched = node.pulse.felt or any(each.reliable for each in self._known)
        settled = self._matched and now - self._joined > _DISCOVERY
        if self._network and settled and not (watched or self._warned):
            self._warned = True
            log.warning(
                "No subscriber to %s is reliable or answers for its parameters, so a cut link goes "
                "unnoticed, and the robot may move once it is back. Run a reliable subscriber on the robot.",
                self._topic,
            )

    def _await_answer(self, node: Node, sent: float) -> None:
        since = self._unanswered_since = min(self._unanswered_since, sent)
        if node.acknowledged(_BRIEF_WAIT if sent - since < 2 * _BRIEF_WAIT else _LONG_WAIT):
            self._unanswered_since = math.inf
        elif time.monotonic() - since > _GONE:
            # ROS remembers a dead subscriber for many seconds. A new node knows only those that answer.
            raise TimeoutError(f"a subscriber to {self._topic} does not answer")


def _domain() -> int:
    text = os.environ.get("ROS_DOMAIN_ID", "").strip() or "0"
    if not (text.isdecimal() and int(text) <= 232):
        raise RtbciError(f"Expected ROS_DOMAIN_ID to be a number from 0 to 232, got {text!r}.")
    return int(text)
