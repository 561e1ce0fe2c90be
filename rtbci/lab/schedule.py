"""What a calibration asks of the person, step by step."""

import random
from dataclasses import dataclass
from typing import Literal

from rtbci.signals.commands import COMMANDS, STOP
from rtbci.signals.errors import unknown
from rtbci.signals.settings import require

READY, FIXATION, PAUSE, BREAK = "ready", "fixation", "pause", "break"
PAUSED = "paused"
"""The label of the step that stands in while the operator holds the calibration."""

MOST_RUNS, MOST_TRIALS, LONGEST = 20, 100, 600.0
_READY_SECONDS = 5.0
_JITTER = 0.25
"""Pauses vary by this share, so that the person cannot tell when the next cue comes."""
_WORDS = {
    READY: "Get ready: sit still and relax",
    FIXATION: "",
    PAUSE: "",
    BREAK: "Take a break",
    PAUSED: "Paused",
    "left": "Imagine squeezing your left hand",
    "right": "Imagine squeezing your right hand",
    STOP: "Relax",
}
_FORWARD = {"feet": "Imagine moving both feet", "hands": "Imagine squeezing both hands"}


@dataclass(frozen=True)
class Step:
    """One thing shown to the person. Its label is its marker; a cue's label is a command."""

    label: str
    seconds: float
    words: str
    run: int


@dataclass(frozen=True)
class Schedule:
    """Runs of trials, each a fixation cross, a cue and a pause. Times are in seconds."""

    classes: tuple[str, ...] = COMMANDS
    forward: Literal["feet", "hands"] = "feet"
    runs: int = 4
    trials: int = 6
    """Of each class, in each run."""
    fixation: float = 1.5
    cue: float = 4.0
    pause: float = 2.0
    run_break: float = 30.0

    def __post_init__(self) -> None:
        for name in self.classes:
            if name not in COMMANDS:
                raise unknown("class", name, COMMANDS)
        distinct = len(set(self.classes)) == len(self.classes) >= 2
        require(distinct, "classes", "two or more different commands", ",".join(self.classes))
        require(1 <= self.runs <= MOST_RUNS, "runs", f"1 to {MOST_RUNS}", self.runs)
        require(1 <= self.trials <= MOST_TRIALS, "trials", f"1 to {MOST_TRIALS}", self.trials)
        times = {"fixation": self.fixation, "pause": self.pause, "break": self.run_break}
        for name, seconds in times.items():
            require(0 <= seconds <= LONGEST, name, f"0 to {LONGEST:g} s", seconds)
        require(0 < self.cue <= LONGEST, "cue", f"above 0 and at most {LONGEST:g} s", self.cue)

    @property
    def n_trials(self) -> int:
        return self.runs * self.trials * len(self.classes)

    @property
    def seconds(self) -> float:
        """The expected length."""
        trial = self.fixation + self.cue + self.pause
        return _READY_SECONDS + self.n_trials * trial + (self.runs - 1) * self.run_break

    def steps(self, seed: int | None = None) -> list[Step]:
        """Shuffled in rounds that hold each class once, so that even an aborted run is balanced."""
        dice = random.Random(seed)
        steps = []
        for run in range(1, self.runs + 1):
            timed = [(READY, _READY_SECONDS) if run == 1 else (BREAK, self.run_break)]
            for _ in range(self.trials):
                for name in dice.sample(self.classes, len(self.classes)):
                    pause = self.pause * dice.uniform(1 - _JITTER, 1 + _JITTER)
                    timed += [(FIXATION, self.fixation), (name, self.cue), (PAUSE, pause)]
            steps += [self.step(label, seconds, run) for label, seconds in timed if seconds]
        return steps

    def step(self, label: str, seconds: float, run: int) -> Step:
        return Step(label, seconds, _FORWARD[self.forward] if label == "forward" else _WORDS[label], run)
