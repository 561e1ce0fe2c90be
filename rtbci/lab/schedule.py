"""What a cued run asks of the person, step by step."""

import random
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

from rtbci.lab.tasks import FORWARD_TASKS, TASKS, words_for
from rtbci.signals.commands import COMMANDS, STOP
from rtbci.signals.errors import unknown
from rtbci.signals.settings import require

READY, FIXATION, PAUSE, BREAK = "ready", "fixation", "pause", "break"
PAUSED = "paused"
"""The label of the step that stands in while a run is held."""

MOST_RUNS, MOST_TRIALS, LONGEST = 20, 100, 600.0
ORDERS, MOST_ORDERS = 12, 100
"""The movements asked for in practice or a live command test."""
READY_SECONDS = 5.0
_JITTER = 0.25
"""Pauses vary by this share, so that the person cannot tell when the next cue comes."""
_WORDS = {
    READY: "Get ready: sit still and relax",
    FIXATION: "",
    PAUSE: "",
    BREAK: "Take a break",
    PAUSED: "Paused",
}


@dataclass(frozen=True)
class Step:
    """One thing shown to the person. Its label is its marker; a cue's label is a command or a task."""

    label: str
    seconds: float
    words: str
    run: int

    @classmethod
    def of(cls, label: str, seconds: float, run: int = 1, forward: str = "") -> "Step":
        return cls(label, seconds, _WORDS[label] if label in _WORDS else words_for(label, forward), run)

    @property
    def is_cue(self) -> bool:
        return self.label not in _WORDS


@dataclass(frozen=True)
class Schedule:
    """Runs of trials, each a fixation cross, a cue and a pause. Times are in seconds."""

    classes: tuple[str, ...] = COMMANDS
    forward: str = "feet"
    """The task of that class; empty if it is not known."""
    runs: int = 4
    trials: int = 6
    """Of each class, in each run."""
    fixation: float = 1.5
    cue: float = 4.0
    pause: float = 2.0
    run_break: float = 30.0
    feedback: bool = False
    """Show the person how they are doing, as soon as there is a model."""
    tasks: tuple[str, ...] = ()
    """Try these against rest, in the place of the classes, to find the person's best."""

    def __post_init__(self) -> None:
        for what, names, known in (
            ("class", self.classes, COMMANDS),
            ("task", self.tasks, TASKS),
            ("task for forward", filter(None, [self.forward]), FORWARD_TASKS),
        ):
            for name in names:
                if name not in known:
                    raise unknown(what, name, known)
        distinct = len(set(self.classes)) == len(self.classes) >= 2
        require(distinct, "classes", "two or more different commands", ",".join(self.classes))
        distinct = len(set(self.tasks)) == len(self.tasks) != 1
        require(distinct, "tasks", "two or more different tasks", ",".join(self.tasks))
        require(1 <= self.runs <= MOST_RUNS, "runs", f"1 to {MOST_RUNS}", self.runs)
        require(1 <= self.trials <= MOST_TRIALS, "trials", f"1 to {MOST_TRIALS}", self.trials)
        times = {"fixation": self.fixation, "pause": self.pause, "break": self.run_break}
        for name, seconds in times.items():
            require(0 <= seconds <= LONGEST, name, f"0 to {LONGEST:g} s", seconds)
        require(0 < self.cue <= LONGEST, "cue", f"above 0 and at most {LONGEST:g} s", self.cue)

    @property
    def cues(self) -> tuple[str, ...]:
        return (*self.tasks, STOP) if self.tasks else self.classes

    @property
    def n_trials(self) -> int:
        return self.runs * self.trials * len(self.cues)

    @property
    def seconds(self) -> float:
        """The expected length."""
        trial = self.fixation + self.cue + self.pause
        return READY_SECONDS + self.n_trials * trial + (self.runs - 1) * self.run_break

    def left_after(self, done: Mapping[str, int]) -> int:
        """The trials that remain when these have been cued."""
        return sum(max(0, self.runs * self.trials - done.get(name, 0)) for name in self.cues)

    def steps(self, seed: int | None = None, done: Mapping[str, int] | None = None) -> list[Step]:
        """Shuffled in rounds that hold each class once, so that even an aborted run is balanced.

        `done` counts the trials of each class that an earlier attempt has recorded.
        """
        dice, skipped = random if seed is None else random.Random(seed), Counter(done)
        steps: list[Step] = []
        for run in range(1, self.runs + 1):
            timed = []
            for name in (n for _ in range(self.trials) for n in dice.sample(self.cues, len(self.cues))):
                skipped[name] -= 1
                if skipped[name] < 0:
                    pause = self.pause * dice.uniform(1 - _JITTER, 1 + _JITTER)
                    timed += [(FIXATION, self.fixation), (name, self.cue), (PAUSE, pause)]
            if timed:
                timed.insert(0, (BREAK, self.run_break) if steps else (READY, READY_SECONDS))
            steps += [Step.of(label, seconds, run, self.forward) for label, seconds in timed if seconds]
        return steps
