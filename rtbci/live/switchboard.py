"""Who may be moved: every output behind its own gate, and all that arms or disarms them."""

import logging
import math
import uuid
from collections.abc import Sequence
from dataclasses import dataclass, replace

from rtbci.control.gate import LONGEST_MOVEMENT, Gate, HardwareGate
from rtbci.decoding.model import Model
from rtbci.outputs.base import Context, has_motors
from rtbci.outputs.worker import OutputWorker
from rtbci.signals.commands import Command, Decision, Reason
from rtbci.signals.errors import RtbciError, listing
from rtbci.signals.settings import require
from rtbci.signals.stream import StreamInfo

log = logging.getLogger(__name__)

LASTING_FAULT = 3.0
_RECURRING_FAULT = 8.0
"""Seconds for which brief faults may follow each other too closely for anything to be decoded."""
_FAULTS = {"stale": "there were no fresh samples", "bad_signal": "the signal was bad"}


@dataclass(frozen=True)
class Policy:
    """How strictly hardware is kept."""

    latch: bool = False
    """Refuse, disarm and cut short, as the window does. Otherwise the same things only bring a warning."""
    longest_movement: float = LONGEST_MOVEMENT

    def __post_init__(self) -> None:
        require(self.longest_movement > 0, "the longest movement", "above 0 s", self.longest_movement)


def objection(model: Model, info: StreamInfo) -> str:
    """Why this model on this stream should move no hardware; empty if nothing speaks against it."""
    if not info.is_live:
        return f"the EEG is {'simulated' if info.simulated else 'a recording'}"
    if model.simulated:
        return "the model was trained on simulated EEG"
    return "" if model.verdict.level == "fit" else "the model was not judged fit"


class Switchboard:
    """Has no thread, lock or clock. `practice` is the gate of stdout and of listeners."""

    def __init__(self, policy: Policy, context: Context) -> None:
        self.policy = policy
        self.practice = Gate()
        self.outputs: tuple[OutputWorker, ...] = ()
        self.halted_at = -math.inf
        """Consent that was given before this moment is void."""
        self.attended_until = math.inf
        """Hardware is disarmed at this time, unless whoever watches over it has moved it on."""
        self._context = replace(context, sender=uuid.uuid4().hex[:12])
        self._gates: dict[str, HardwareGate] = {}
        self._seq = 0
        self._fault = _Fault()

    @property
    def hardware(self) -> tuple[str, ...]:
        return tuple(self._gates)

    @property
    def hardware_armed(self) -> bool:
        return any(gate.hold is None for gate in self._gates.values())

    @property
    def awaiting_neutral(self) -> tuple[str, ...]:
        return tuple(name for name, gate in self._gates.items() if gate.waiting and not gate.hold)

    def context(self, info: StreamInfo) -> Context:
        return replace(self._context, simulated=not info.is_live, burst=info.burst)

    def plug(self, outputs: Sequence[OutputWorker], now: float) -> None:
        """Send to these from now on. Consent was for the controllers that there were, so it ends."""
        self.disarm_hardware(now, "the outputs changed")
        policy, self.outputs, self.halted_at = self.policy, tuple(outputs), now
        self._gates = {
            worker.name: HardwareGate(policy.longest_movement, policy.latch)
            for worker in outputs
            if worker.output.moves_hardware
        }

    def arm(self, model: Model, info: StreamInfo, hardware: bool, override: bool) -> None:
        if hardware and self._gates:
            if not override and (why := objection(model, info)):
                self._object(why, model)
            for gate in self._gates.values():
                gate.arm()
            self._fault = _Fault()
        self.practice.arm()

    def halt(self, reason: Reason, now: float) -> None:
        self.halted_at = now
        for gate in (self.practice, *self._gates.values()):
            gate.halt(reason)

    def disarm_hardware(self, now: float, why: str = "") -> None:
        if self.hardware_armed:
            self.halted_at = now
            if why:
                log.warning("Hardware is disarmed: %s.", why)
        for gate in self._gates.values():
            gate.halt("disarmed")

    def lose_consent(self, now: float, why: str) -> None:
        """Something happened that the operator should see before hardware moves again."""
        if self.policy.latch:
            self.disarm_hardware(now, why)
        elif self.hardware_armed:
            log.warning("Hardware stays armed, though %s. --latch would disarm it.", why)
            for gate in self._gates.values():
                gate.need_neutral()

    def send(
        self, command: Command, decision: Decision | None, simulated: bool, now: float
    ) -> tuple[Command, dict[str, str]]:
        """Hand a command to every output. Returns what listeners get, and each hardware output's word."""
        command = replace(command, seq=self._seq, sender=self._context.sender, simulated=simulated)
        self._seq += 1
        self._watch(command, decision, now)
        plain, words = self.practice.admit(command, decision, now), {}
        for worker in self.outputs:
            connection, passed = worker.connection, plain
            if gate := self._gates.get(worker.name):
                passed = gate.admit(command, decision, now, connection)
                words[worker.name] = passed.command
            worker.offer(passed, connection)
        if overlong := [name for name, gate in self._gates.items() if gate.overlong]:
            fate = "It is stopped until the person relaxes" if self.policy.latch else "--latch would stop it"
            seconds = self.policy.longest_movement
            log.warning("%s has had '%s' for %g s. %s.", listing(overlong), command.command, seconds, fate)
        return plain, words

    def _object(self, why: str, model: Model) -> None:
        motors = any(has_motors(worker.output) for worker in self.outputs) and model.verdict.level != "fit"
        words = f"The output {listing(self._gates)} may move hardware, and {why}."
        if self.policy.latch or motors:
            verdict = "" if model.verdict.level == "fit" else f" {model.verdict.summary}"
            raise RtbciError(f"{words}{verdict} To arm all the same, with nobody at risk, use --allow-unfit.")
        log.warning("%s Let nobody be at risk.", words)

    def _watch(self, command: Command, decision: Decision | None, now: float) -> None:
        if now > self.attended_until:
            self.disarm_hardware(now, "the window stopped answering")
        if self._fault.outlasts(command.reason, now):
            detail = f" ({decision.detail})" if decision and decision.detail else ""
            self.lose_consent(now, f"{_FAULTS[command.reason]} for over {LASTING_FAULT:g} s{detail}")


class _Fault:
    """The time without decoding that is the signal's fault. Warming up neither counts nor ends it."""

    def __init__(self) -> None:
        self._began, self._latest, self._seconds, self._told = math.inf, math.inf, 0.0, False

    def outlasts(self, reason: Reason, now: float) -> bool:
        """Take a message's reason. True once, when the fault has become a lasting one."""
        self._seconds += max(0.0, now - self._latest)
        self._latest = now if reason in _FAULTS else math.inf
        if reason not in _FAULTS:
            if reason != "warming_up":
                self._began, self._seconds, self._told = math.inf, 0.0, False
            return False
        self._began, told = min(self._began, now), self._told
        self._told |= self._seconds > LASTING_FAULT or now - self._began > _RECURRING_FAULT
        return self._told and not told
