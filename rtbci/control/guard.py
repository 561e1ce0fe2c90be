"""Movement only on fresh evidence. The guard has no thread or clock: each call is told the time."""

import math
from dataclasses import replace

from rtbci.signals.commands import STOP, VALID_FOR, Command, Decision, Reason
from rtbci.signals.stream import STALE_AFTER

HEARTBEAT = 1 / 16
"""Seconds between the stops that are sent while nothing is fresh."""
_RENEW_AFTER = 0.8 * VALID_FOR


class Guard:
    """Turns decisions into commands as if armed; the gates come after it. Its messages are not numbered."""

    def __init__(self, now: float, tolerance: float = STALE_AFTER) -> None:
        self._tolerance, self._sent = tolerance, now
        self._fresh_until = now + tolerance
        self._trusted = True
        """The stream keeps time, as far as is known."""
        self._decoding = self._slowed = False
        self._standing: Command | None = None
        """The last command, for as long as it still speaks for the decoder."""

    def hear(self, newest: float, tolerance: float, behind: bool = False, slowed: bool = False) -> None:
        """Samples arrived, the last of them taken at `newest`. They are stale at the age of `tolerance`.

        Samples alone keep no evidence fresh, or a trickle would. The exception is a replay that is `slowed`,
        whose hops are rare though all is well.
        """
        self._tolerance, self._trusted, self._slowed = tolerance, not behind, slowed
        if behind:
            self._standing = None
        if slowed or not self._decoding:
            self._fresh_until = newest + tolerance

    def distrust(self) -> None:
        """Nothing is fresh until samples are heard again: the link is lost, or they have a gap."""
        self._trusted, self._standing = False, None

    def forget(self) -> None:
        """The decoder was replaced, or taken away."""
        self._decoding, self._standing = False, None

    def decide(self, decision: Decision, time: float, now: float) -> Command | None:
        """The command for a decision whose newest sample was taken at `time`; None if it comes too late."""
        self._decoding, self._fresh_until = True, time + self._tolerance
        if not self.is_fresh(now):
            was_standing, self._standing = self._standing, None
            return self.repeat(now) if was_standing else None
        command = Command.of(decision, 0, time)
        if command.command != STOP and decision.reason != "decoded":
            command = replace(command, command=STOP, confidence=0.0)
        if not math.isfinite(command.confidence + sum((command.probabilities or {}).values())):
            command = Command(0, time, STOP, 0.0, "bad_signal")
        self._standing, self._sent = command, now
        return command

    def due(self) -> float:
        """When `tick` next has something to say, unless a decision comes first."""
        if not self.is_fresh(self._sent):
            return self._sent + HEARTBEAT
        if self._standing is None or self._slowed or self._tolerance > VALID_FOR:
            return min(self._fresh_until, self._sent + _RENEW_AFTER)
        # A command that was fresh when it left lives out its validity, up to a hop beyond its evidence.
        return min(self._fresh_until + HEARTBEAT, self._sent + VALID_FOR)

    def tick(self, now: float) -> Command | None:
        """The message that is due when no decision comes, if one is."""
        return self.repeat(now) if now >= self.due() else None

    def repeat(self, now: float) -> Command:
        """What holds at this moment."""
        self._sent = now
        reason: Reason = "warming_up"
        if not self.is_fresh(now):
            self._standing, reason = None, "stale"
        if self._standing is None:
            return Command(0, now, STOP, 0.0, reason)
        return replace(self._standing, probabilities=None)

    def is_fresh(self, now: float) -> bool:
        return self._trusted and now < self._fresh_until
