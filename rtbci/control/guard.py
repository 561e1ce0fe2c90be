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
        self._tolerance = STALE_AFTER
        self._hold: Reason | None = "disarmed"
        self._seq = 0
        self._heard = self._sent = 0.0
        self._stalled = False
        self._quiet_until = -math.inf
        self._standing: Command | None = None
        """The last command, for as long as it still speaks for the decoder."""

    @property
    def hold(self) -> Reason | None:
        """Why nothing may move, whatever the decoder says; None while armed."""
        return self._hold

    def begin(self, now: float, tolerance: float) -> None:
        """Count silence from `now`, when samples are first awaited."""
        self._heard = self._sent = now
        self._tolerance = tolerance

    def arm(self) -> None:
        """The operator's consent to move. It also releases an emergency stop or a fault."""
        if self._hold != "shutdown":
            self._hold = None

    def halt(self, reason: Reason, now: float) -> Command:
        """Stop until armed again. Disarming does not hide a latched stop, and shutdown is final."""
        if self._hold != "shutdown" and (reason != "disarmed" or self._hold is None):
            self._hold = reason
        return self._stop(reason, now, now)

    def interrupt(self) -> None:
        """Samples were lost or skipped, so the decoder's past no longer counts."""
        self._stalled, self._standing = True, None

    def hear(self, arrival: float, tolerance: float, settling: float) -> bool:
        """Note that samples arrived, and return whether they end a stall: the decoder must then start afresh.

        `tolerance` is the silence, or age, after which this signal is stale. After a stall nothing moves for
        `settling` seconds: a backlog with fresh stamps fills the decoder's window with old signal at once,
        and only waiting out a window in real time makes sure that it has passed.
        """
        stalled = self._stalled or arrival - self._heard > self._tolerance
        if stalled:
            self._quiet_until, self._standing = arrival + settling, None
        self._heard, self._tolerance, self._stalled = arrival, tolerance, False
        return stalled

    def decide(self, decision: Decision, time: float, now: float) -> Command:
        """The command for a decision whose newest sample was taken at `time`."""
        if self._stalled or not (now - time <= self._tolerance and now < self._stale_at):
            self.interrupt()
            return self._stop("stale", time, now)
        if self._hold:
            return self._stop(self._hold, time, now, decision.probabilities)
        if decision.command != STOP and decision.reason != "decoded":
            return self._stop(decision.reason, time, now, decision.probabilities)
        if decision.command != STOP and now < self._quiet_until:
            return self._stop("warming_up", time, now, decision.probabilities)
        self._standing = Command.of(decision, self._seq, time)
        return self._send(self._standing, now)

    def due(self) -> float:
        """When `tick` next has something to say, unless a decision comes first."""
        if self._sent >= self._stale_at:
            return self._sent + HEARTBEAT
        # With a bursty amplifier or a slowed replay, hops are rare though all is well.
        if self._tolerance > VALID_FOR or self._heard - self._sent > 2 * HEARTBEAT:
            return min(self._stale_at, self._sent + _RENEW_AFTER)
        return self._stale_at

    def tick(self, now: float) -> Command | None:
        """The message that is due when no decision comes, if one is."""
        if now < self.due():
            return None
        if self._stalled or now >= self._stale_at:
            self.interrupt()
            return self._stop("stale", now, now)
        if self._standing is None:
            return self._stop("warming_up", now, now)
        return self._send(replace(self._standing, seq=self._seq, probabilities=None), now)

    @property
    def _stale_at(self) -> float:
        return self._heard + self._tolerance

    def _stop(
        self, reason: Reason, time: float, now: float, probabilities: dict[str, float] | None = None
    ) -> Command:
        # Without a signal, "stale" tells the operator more than "disarmed" does.
        shown = reason if self._hold is None or (self._hold, reason) == ("disarmed", "stale") else self._hold
        self._standing = None
        return self._send(Command(self._seq, time, STOP, 0.0, shown, probabilities=probabilities), now)

    def _send(self, command: Command, now: float) -> Command:
        self._seq += 1
        self._sent = now
        return command
