"""What the decoder concludes and what controllers receive. Imports nothing heavy."""

import json
from dataclasses import dataclass
from typing import Literal

STOP = "stop"
MOVEMENTS = ("left", "right", "forward")
COMMANDS = (*MOVEMENTS, STOP)

VALID_FOR = 0.25
"""Seconds for which a receiver may act on a command."""

Reason = Literal[
    "decoded",
    "uncertain",
    "warming_up",
    "bad_signal",
    "stale",
    "disarmed",
    "emergency_stop",
    "fault",
    "shutdown",
]


@dataclass(frozen=True)
class Decision:
    """The decoder's conclusion for one hop, before the guard has had its say."""

    sample: int
    """Index of the newest sample, counted from the decoder's last reset."""
    time: float
    """The same in seconds."""
    command: str
    confidence: float
    reason: Reason
    probabilities: dict[str, float] | None = None
    evidence: dict[str, float] | None = None
    """The accumulated evidence for each class."""
    detail: str = ""
    """Why it is stop, in words, where the reason alone does not tell."""
    offer: str | None = None
    """Under the scheme `scan`, the movement on offer now."""


@dataclass(frozen=True)
class Command:
    """One message to controllers."""

    seq: int
    time: float
    command: str
    confidence: float
    reason: Reason
    valid_for: float = VALID_FOR
    probabilities: dict[str, float] | None = None
    offer: str | None = None
    sender: str | None = None
    """New for each run, so that a receiver can tell when another has taken over."""
    simulated: bool = False
    """The EEG is simulated or replayed."""

    @classmethod
    def of(cls, decision: Decision, seq: int, time: float) -> "Command":
        """The message that passes a decision on unchanged."""
        return cls(
            seq,
            time,
            decision.command,
            decision.confidence,
            decision.reason,
            VALID_FOR,
            decision.probabilities,
            decision.offer,
        )

    def to_json(self) -> str:
        """The message as one line. Classes that the model lacks have probability 0."""
        known = self.probabilities
        return json.dumps(
            {
                "seq": self.seq,
                "time": round(self.time, 6),
                "command": self.command,
                "confidence": round(self.confidence, 6),
                "reason": self.reason,
                "valid_for": self.valid_for,
                "probabilities": known and {name: round(known.get(name, 0.0), 6) for name in COMMANDS},
                "offer": self.offer,
                "sender": self.sender,
                "simulated": self.simulated,
            }
        )
