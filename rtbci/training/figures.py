"""The figures by which a decoder is judged. Each alone is easy to game, so they always go together."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from rtbci.recordings.trials import trials
from rtbci.signals.commands import COMMANDS, STOP, Decision
from rtbci.signals.recording import Event, Recording
from rtbci.signals.stream import Array

SETTLED = 1.5
"""Seconds after a cue from which decisions count towards accuracy."""
REACTION = 0.5
"""Seconds by which a trial's span for commands is shifted, as nobody reacts at once."""
HALT = COMMANDS.index(STOP)
_RESAMPLES = 2000


@dataclass(frozen=True)
class Track:
    """A decoder's decisions over one held-out recording, beside what the person was asked to do."""

    name: str
    trials: list[Event]
    times: Array
    probabilities: Array
    """Decisions × classes; NaN where the classifier had no estimate."""
    commands: Array
    """Indices into `COMMANDS`."""


@dataclass(frozen=True)
class Outcomes:
    """What the commands did in the trials."""

    cued: list[str]
    given: list[str | None]
    """For each movement trial, its first new movement command."""
    delays: list[float]
    false_commands: int
    rest_minutes: float
    stop_delays: list[float]

    @property
    def hits(self) -> int:
        return len(self.delays)

    @property
    def wrong(self) -> int:
        return sum(command is not None for command in self.given) - self.hits


def make_track(recording: Recording, decisions: Iterable[Decision], classes: Sequence[str]) -> Track:
    made = list(decisions)
    rows = [[d.probabilities[name] if d.probabilities else math.nan for name in classes] for d in made]
    return Track(
        recording.info.name,
        trials(recording),
        np.array([decision.time for decision in made]),
        np.array(rows).reshape(-1, len(classes)),
        np.array([COMMANDS.index(decision.command) for decision in made], dtype=int),
    )


def outcomes(tracks: Sequence[Track]) -> Outcomes:
    cued: list[str] = []
    given: list[str | None] = []
    delays, stop_delays = [], []
    false_commands, rest_seconds = 0, 0.0
    for track in tracks:
        times, commands = track.times, track.commands
        starts = np.flatnonzero((commands != HALT) & (commands != np.r_[HALT, commands[:-1]]))
        start_times, stop_times = times[starts], times[commands == HALT]
        for trial in track.trials:
            begin = trial.onset + REACTION
            first, last = start_times.searchsorted((begin, begin + trial.duration))
            if trial.label != STOP:
                cued.append(trial.label)
                given.append(COMMANDS[commands[starts[first]]] if last > first else None)
                if given[-1] == trial.label:
                    delays.append(float(start_times[first] - trial.onset))
                continue
            false_commands += int(last - first)
            rest_seconds += trial.duration
            before = times.searchsorted(trial.onset) - 1
            if before >= 0 and commands[before] != HALT:
                later = stop_times[stop_times.searchsorted(trial.onset) :]
                stop_delays.append(float((later[0] if len(later) else times[-1]) - trial.onset))
    return Outcomes(cued, given, delays, false_commands, rest_seconds / 60, stop_delays)


def figures(tracks: Sequence[Track], classes: Sequence[str]) -> dict[str, Any]:
    """Every figure, ready for JSON. One that these recordings cannot give is None."""
    done = outcomes(tracks)
    labels, votes = _votes(tracks, classes)
    confusion = np.array([votes[labels == index].sum(axis=0) for index in range(len(classes))])
    tested = np.flatnonzero(confusion.sum(axis=1))
    accuracy = _mean([confusion[index, index] / confusion[index].sum() for index in tested])
    seconds = _mean([trial.duration for track in tracks for trial in track.trials])
    bits = None if accuracy is None else _bits(accuracy, len(classes))
    return {
        "balanced_accuracy": accuracy,
        "hits": _ratio(done.hits, len(done.cued)),
        "wrong": _ratio(done.wrong, len(done.cued)),
        "false_per_minute": _ratio(done.false_commands, done.rest_minutes),
        "delay": float(np.median(done.delays)) if done.delays else None,
        "stop_delay": float(np.median(done.stop_delays)) if done.stop_delays else None,
        "chance": 1 / len(classes),
        "interval": _interval(labels, votes, tested) if len(tested) else None,
        "kappa": _kappa(confusion),
        "bits_per_minute": 60 * bits / seconds if bits is not None and seconds else None,
        "rest_minutes": done.rest_minutes,
        "classes": list(classes),
        "confusion": confusion.tolist(),
        "per_class": {name: _class_figures(name, classes, confusion, labels, done) for name in classes},
    }


def _votes(tracks: Sequence[Track], classes: Sequence[str]) -> tuple[Array, Array]:
    """Each trial's class, and how often each class was the most probable in it (trials × classes)."""
    labels, votes = [], []
    for track in tracks:
        for trial in track.trials:
            first = track.times.searchsorted(trial.onset + SETTLED)
            last = track.times.searchsorted(trial.onset + trial.duration, side="right")
            estimates = track.probabilities[first:last]
            estimates = estimates[np.isfinite(estimates[:, 0])]
            if trial.label in classes and len(estimates):
                labels.append(classes.index(trial.label))
                votes.append(np.bincount(estimates.argmax(axis=1), minlength=len(classes)))
    return np.array(labels, dtype=int), np.array(votes, dtype=int).reshape(-1, len(classes))


def _interval(labels: Array, votes: Array, tested: Array) -> list[float]:
    """A 95% interval for balanced accuracy, resampling whole trials: windows of one are not independent."""
    random = np.random.default_rng(0)
    recalls = []
    for index in tested:
        own = votes[labels == index]
        # Half a right and half a wrong trial (Jeffreys' prior) keep a few perfect trials from proving much.
        size = own.sum(axis=1).mean()
        right, total = np.r_[own[:, index], size, 0], np.r_[own.sum(axis=1), size, size]
        weights = random.gamma(np.r_[np.ones(len(own)), 0.5, 0.5], size=(_RESAMPLES, len(right)))
        recalls.append(weights @ right / (weights @ total))
    return np.percentile(np.mean(recalls, axis=0), [2.5, 97.5]).tolist()


def _class_figures(
    name: str, classes: Sequence[str], confusion: Array, labels: Array, done: Outcomes
) -> dict[str, Any]:
    index = classes.index(name)
    others = np.delete(confusion, index, axis=0)
    given = [command for cue, command in zip(done.cued, done.given, strict=True) if cue == name]
    return {
        "trials": int((labels == index).sum()),
        "sensitivity": _ratio(confusion[index, index], confusion[index].sum()),
        "specificity": _ratio(others.sum() - others[:, index].sum(), others.sum()),
        "hits": _ratio(given.count(name), len(given)),
    }


def _kappa(confusion: Array) -> float | None:
    total = confusion.sum()
    expected = confusion.sum(axis=0) @ confusion.sum(axis=1) / max(total, 1)
    return _ratio(np.trace(confusion) - expected, total - expected)


def _bits(accuracy: float, n_classes: int) -> float:
    """Information in one trial, by Wolpaw's formula."""
    if accuracy <= 1 / n_classes:
        return 0.0
    miss = 1 - accuracy
    lost = miss * math.log2(miss / (n_classes - 1)) if miss > 0 else 0.0
    return math.log2(n_classes) + accuracy * math.log2(accuracy) + lost


def _ratio(part: float, whole: float) -> float | None:
    return float(part / whole) if whole else None


def _mean(values: Sequence[float]) -> float | None:
    return _ratio(sum(values), len(values))
