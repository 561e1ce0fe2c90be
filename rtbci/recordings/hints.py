"""What the user supplies because a file lacks it or has it wrong."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Hints:
    sfreq: float | None = None
    channels: tuple[str, ...] | None = None
    unit: str | None = None
