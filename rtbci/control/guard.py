"""The last word on every command. It has no thread or clock: each call is told the time."""

import math
from dataclasses import replace

from rtbci.signals.commands import STOP, VALID_FOR, Command, Decision, Reason
from rtbci.signals.stream import STALE_AFTER

HEARTBEAT = 1 / 16
"""Seconds between the stops that are sent while no samples come."""
_RENEW_AFTER = 0.8 * VALID_FOR


class Guard:
    """Lets a movement through only while armed, on a clean signal and with fresh evidence."""

    def __init__(self) -> None:
        self.tolerance = STALE_AFTER
        """Seconds of silence, or of age, after which the signal is stale."""
        self._hold: Reason | None = "disarmed"
        self._seq = 0
        self._heard = self._sent = 0.0
        self._quiet_until = -math.inf
        self._last: Command | None = None

    @property
    def hold(self) -> Reason | None:
        """Why nothing may move, whatever the decoder says; None while armed."""
        return self._hold

    def begin(self, now: float, tolerance: float) -> None:
        """Count silence from `now`, when samples are first awaited."""
        self._heard = self._sent = now
        self.tolerance = tolerance

    def arm(self) -> None:
        """The operator's consent to move. It also releases an emergency stop or a fault."""
        if self._hold != "shutdown":
            self._hold = None

    def halt(self, reason: Reason, now: float) -> Command:
        """Stop until armed again. Disarming does not hide a latched stop, and shutdown is final."""
        if self._hold != "shutdown" and (reason != "disarmed" or self._hold is None):
            self._hold = reason
        return self._stop(reason, now, now)

    def settle(self, until: float) -> None:
        """Allow no movement before `until`.

        A backlog that carries fresh stamps fills the decoder's window with old signal at once.
        Only waiting out a window in real time makes sure that it has passed.
        """
        self._quiet_until = until

    def decide(self, decision: Decision, time: float, now: float) -> Command:
        """The command for a decision whose newest sample was taken at `time`."""
        if not now - time <= self.tolerance:
            return self._stop("stale", time, now)
        self._heard = now
        if self._hold:
            return self._stop(self._hold, time, now, decision.probabilities)
        if decision.command != STOP and decision.reason != "decoded":
            return self._stop(decision.reason, time, now, decision.probabilities)
        if decision.command != STOP and now < self._quiet_until:
            return self._stop("warming_up", time, now, decision.probabilities)
        return self._send(Command.of(decision, self._seq, time), now)

    def due(self) -> float:
        """When `tick` next has something to say, unless a decision comes first."""
        stale_at = self._heard + self.tolerance
        if self._sent >= stale_at:
            return self._sent + HEARTBEAT
        if self.tolerance > VALID_FOR:
            return min(stale_at, self._sent + _RENEW_AFTER)
        return stale_at

    def tick(self, now: float) -> Command | None:
        """The message that is due when no decision comes, if one is."""
        if now < self.due():
            return None
        if now >= self._heard + self.tolerance or self._last is None:
            return self._stop("stale", now, now)
        # Between the deliveries of a bursty amplifier, the standing command must not expire.
        return self._send(replace(self._last, seq=self._seq, probabilities=None), now)

    def _stop(
        self, reason: Reason, time: float, now: float, probabilities: dict[str, float] | None = None
    ) -> Command:
        # Without a signal, "stale" tells the operator more than "disarmed" does.
        shown = reason if self._hold is None or (self._hold, reason) == ("disarmed", "stale") else self._hold
        return self._send(Command(self._seq, time, STOP, 0.0, shown, probabilities=probabilities), now)

    def _send(self, command: Command, now: float) -> Command:
        self._seq += 1
        self._sent = now
        self._last = command
        return command
