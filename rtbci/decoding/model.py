"""A recipe fitted to one person."""

from dataclasses import dataclass, field
from typing import Any, Literal

from rtbci.control.evidence import OperatingPoint
from rtbci.control.scanning import Scanning
from rtbci.decoding.estimator import Calibration
from rtbci.decoding.member import FittedMember
from rtbci.decoding.origin import Origin
from rtbci.decoding.recipe import Recipe
from rtbci.features.base import Layout
from rtbci.signals.channels import pick
from rtbci.signals.learning import Parameters
from rtbci.signals.recording import Recording
from rtbci.signals.stream import SIMULATED
from rtbci.signals.units import check_recording

Level = Literal["fit", "practice", "chance", "unjudged"]


@dataclass(frozen=True)
class Verdict:
    """Whether this person can drive with this model, in plain words."""

    level: Level
    summary: str
    details: tuple[str, ...] = ()
    """Which classes work, and what to try."""

    def __str__(self) -> str:
        return "\n".join([self.summary, *(f"  - {line}" for line in self.details)])


@dataclass(frozen=True)
class Model:
    """All that a decoder needs, and what training found out about it."""

    recipe: Recipe
    sfreq: float
    ch_names: tuple[str, ...]
    classes: tuple[str, ...]
    members: tuple[FittedMember, ...] = field(repr=False)
    calibration: Calibration = field(repr=False)
    operating_point: OperatingPoint
    verdict: Verdict
    figures: dict[str, Any] = field(default_factory=dict, repr=False)
    """Cross-validated on the training recordings, under the keys of `rtbci evaluate --json`."""
    notes: tuple[str, ...] = ()
    """What was chosen or left out in training: bands, references, thresholds."""
    trained_on: tuple[str, ...] = field(default=(), repr=False)
    """Digests of the training recordings."""
    scanning: Scanning | None = None
    """Under the scheme `scan`, it takes the place of the operating point."""
    origin: Origin = field(default=Origin(), repr=False)
    missing: tuple[str, ...] = ()
    """Electrodes that it was trained with, and now does without."""
    record: Parameters = field(default_factory=dict, repr=False, compare=False)
    """The held-out decisions behind `figures`, from which the report is drawn. Empty in format 1."""

    @property
    def simulated(self) -> bool:
        """Whether it learnt from any simulated EEG. A model of format 1 says so only in its verdict."""
        return any(run.simulated for run in self.origin.runs) or SIMULATED in self.verdict.details

    @property
    def scheme(self) -> Literal["direct", "scan"]:
        """How imagery becomes commands."""
        return "scan" if self.scanning else "direct"

    @property
    def switch(self) -> tuple[str, ...]:
        """Under `scan`, the classes whose imagery takes the movement on offer; else empty."""
        return self.scanning.switch if self.scanning else ()

    @property
    def layout(self) -> Layout:
        return Layout(self.sfreq, self.ch_names)

    @property
    def hop_seconds(self) -> float:
        return self.layout.hop / self.sfreq

    @property
    def warm_seconds(self) -> float:
        """How much clean signal the first decision needs."""
        return max(member.placed.warm_hops for member in self.members) * self.hop_seconds

    def check(self, recording: Recording) -> None:
        """Refuse a recording that lacks a channel or is in the wrong unit."""
        check_recording(recording, pick(self.ch_names, recording.ch_names, recording.info.name))
