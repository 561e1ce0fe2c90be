"""Consent and neutral, for one output. A gate has no thread or clock: each call is told the time."""

import math
from dataclasses import replace

from rtbci.signals.commands import STOP, Command, Decision, Reason
from rtbci.signals.rest import INTERRUPTION

NEUTRAL = 0.5
"""Seconds of signal for which the probabilities must favour stop."""
NEUTRAL_WITHOUT_STOP = 2.0
"""For a model with no stop class: seconds of signal in which no movement has evidence enough."""
LONGEST_MOVEMENT = 15.0
_LONGEST_HOP = 0.1
_DECODING = ("decoded", "uncertain")


class Gate:
    """Lets movements through while armed. It starts disarmed."""

    def __init__(self, hold: Reason | None = "disarmed") -> None:
        self.hold = hold
        """Why nothing may move, whatever the decoder says; None while armed."""

    def arm(self) -> None:
        """The operator's consent to move. It also releases an emergency stop or a fault."""
        if self.hold != "shutdown":
            self.hold = None

    def halt(self, reason: Reason) -> None:
        """Stop until armed again. Disarming does not hide a latched stop, and shutdown is final."""
        if self.hold != "shutdown" and (reason != "disarmed" or self.hold is None):
            self.hold = reason

    def admit(self, command: Command, decision: Decision | None, now: float, connection: int = 0) -> Command:
        """What this output gets for `command`, which came of `decision` unless the timer made it."""
        if self.hold is None:
            return command
        # Without a signal, "stale" tells the operator more than "disarmed" does.
        unheard = (self.hold, command.reason) == ("disarmed", "stale")
        return _stopped(command, "stale" if unheard else self.hold, command.time if decision else now)


class HardwareGate(Gate):
    """Also starts from neutral, as a wheelchair's joystick does.

    A movement of over `longest` seconds is `overlong`, and with `cuts` needs neutral again.
    """

    def __init__(self, longest: float = LONGEST_MOVEMENT, cuts: bool = True) -> None:
        super().__init__()
        self.waiting = True
        """For neutral."""
        self.overlong = False
        self._longest, self._cuts = longest, cuts
        self._connection = 0
        self._decoded_at = -math.inf
        self._neutral_for = 0.0
        self._signal_time: float | None = None
        self._movement, self._moving_since = STOP, 0.0

    def arm(self) -> None:
        if self.hold:
            self.need_neutral()
        super().arm()

    def need_neutral(self) -> None:
        self.waiting, self._neutral_for, self._signal_time, self._movement = True, 0.0, None, STOP

    def admit(self, command: Command, decision: Decision | None, now: float, connection: int = 0) -> Command:
        """`connection` numbers the output's connections, and is 0 while it has none."""
        if connection != self._connection or not connection or now - self._decoded_at > INTERRUPTION:
            self.need_neutral()
        self._connection, self.overlong = connection, False
        if command.reason in _DECODING:
            self._decoded_at = now
        if self.hold:
            return super().admit(command, decision, now)
        if self.waiting and decision:
            self._look_for_neutral(command, decision.time)
        elif not self.waiting and command.reason in _DECODING:
            self._time_movement(command.command, now)
        if self.waiting and command.command != STOP:
            return _stopped(command, "uncertain", command.time)
        return command

    def _look_for_neutral(self, command: Command, signal_time: float) -> None:
        shares, before, self._signal_time = command.probabilities or {}, self._signal_time, signal_time
        if STOP in shares:
            calm = all(shares[STOP] > share for name, share in shares.items() if name != STOP)
        else:
            calm = bool(shares) and command.command == STOP
        if not calm:
            self._neutral_for, self._signal_time = 0.0, None
        elif before is not None:
            # Hops that came too late to be seen do not count.
            self._neutral_for += min(max(0.0, signal_time - before), _LONGEST_HOP)
        needed = NEUTRAL if STOP in shares else NEUTRAL_WITHOUT_STOP
        self.waiting = self._neutral_for < needed - 1e-6 or command.command != STOP

    def _time_movement(self, word: str, now: float) -> None:
        if word != self._movement:
            self._movement, self._moving_since = word, now
        self.overlong = word != STOP and now - self._moving_since >= self._longest
        if self.overlong and self._cuts:
            self.need_neutral()
        elif self.overlong:
            self._moving_since = math.inf


def _stopped(command: Command, reason: Reason, time: float) -> Command:
    return replace(command, time=time, command=STOP, confidence=0.0, reason=reason)
