"""The figures by which a decoder is judged. Each alone is easy to game, so they always go together."""

import math
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from rtbci.driving.command_test import REACTION, Tally
from rtbci.recordings.trials import trials
from rtbci.signals.commands import COMMANDS, STOP, Decision
from rtbci.signals.recording import Event, Recording
from rtbci.signals.stream import Array

SETTLED = 1.5
"""Seconds after a cue from which decisions count towards accuracy."""
HALT = COMMANDS.index(STOP)
_RESAMPLES = 2000
_TOUCHING = 0.01
"""Seconds within which two times are the same but for rounding."""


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
    joints: tuple[float, ...] = ()
    """The times at which the decoder had to start afresh."""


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
        return sum(cue == command for cue, command in zip(self.cued, self.given, strict=True))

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
        tuple(start / recording.sfreq for start, _ in recording.segments()[1:]),
    )


def outcomes(tracks: Sequence[Track]) -> Outcomes:
    """A trial that only prolongs the one before has no cue: a held command counts, and no delay does."""
    cued: list[str] = []
    given: list[str | None] = []
    delays, stop_delays = [], []
    false_commands, rest_seconds = 0, 0.0
    for track in tracks:
        times, commands = track.times, track.commands
        starts = np.flatnonzero((commands != HALT) & (commands != np.r_[HALT, commands[:-1]]))
        start_times, stop_times = times[starts], times[commands == HALT]
        for trial, prolongs in zip(track.trials, _prolonging(track), strict=True):
            begin = trial.onset + REACTION
            first, last = start_times.searchsorted((begin, begin + trial.duration))
            if trial.label == STOP:
                false_commands += int(last - first)
                rest_seconds += trial.duration
                if not prolongs and _held(track, trial.onset):
                    later = stop_times[stop_times.searchsorted(trial.onset) :]
                    # A decoder that never stops has taken at least until the recording's end.
                    end = later[0] if len(later) else max(times[-1], trial.onset + trial.duration)
                    stop_delays.append(float(end - trial.onset))
                continue
            new = COMMANDS[commands[starts[first]]] if last > first else None
            cued.append(trial.label)
            given.append((_held(track, begin) or new) if prolongs else new)
            if new == trial.label and not prolongs:
                delays.append(float(start_times[first] - trial.onset))
    return Outcomes(cued, given, delays, false_commands, rest_seconds / 60, stop_delays)


def figures(tracks: Sequence[Track], classes: Sequence[str]) -> dict[str, Any]:
    """Every figure, ready for JSON. One that these recordings cannot give is None."""
    done = outcomes(tracks)
    labels, votes, coverage = _votes(tracks, classes)
    confusion = np.array([votes[labels == index].sum(axis=0) for index in range(len(classes))])
    return {
        **_accuracy_figures(labels, votes, confusion, [t for track in tracks for t in track.trials]),
        "hits": _ratio(done.hits, len(done.cued)),
        "wrong": _ratio(done.wrong, len(done.cued)),
        "false_per_minute": _ratio(done.false_commands, done.rest_minutes),
        "delay": float(np.median(done.delays)) if done.delays else None,
        "stop_delay": float(np.median(done.stop_delays)) if done.stop_delays else None,
        "movement_trials": len(done.cued),
        "rest_minutes": done.rest_minutes,
        "moving_at_rest": _moving_at_rest(tracks),
        "coverage": coverage,
        "classes": list(classes),
        "confusion": confusion.tolist(),
        "per_class": {name: _class_figures(name, classes, confusion, labels, done) for name in classes},
    }


def scheme_figures(
    tracks: Sequence[Track],
    classes: Sequence[str],
    switch: Sequence[str],
    left_out: Sequence[str],
    tally: Tally,
) -> dict[str, Any]:
    """The cued figures beside those of the command test. With a `switch`, the scheme is scanning.

    The person in a cued run did not wait for offers, so scanning has no hits, wrong or delay there.
    """
    measured = figures(tracks, classes)
    if switch:
        measured |= dict.fromkeys(("hits", "wrong", "delay"))
        measured["per_class"] = {name: own | {"hits": None} for name, own in measured["per_class"].items()}
    scheme = "scan" if switch else "direct"
    about = {"scheme": scheme, "switch": list(switch), "left_out": list(left_out)}
    return measured | about | {"command_test": tally.figures()}


def _prolonging(track: Track) -> list[bool]:
    """For each trial, whether it follows one of its own class without a pause or a joint."""
    return [
        before is not None
        and before.label == trial.label
        and trial.onset - before.onset - before.duration < _TOUCHING
        and not _joint_between(track, before.onset + _TOUCHING, trial.onset)
        for before, trial in pairwise([None, *track.trials])
        if trial is not None
    ]


def _held(track: Track, time: float) -> str | None:
    """The movement in force just before `time`. None lasts across a joint."""
    before = track.times.searchsorted(time) - 1
    if before < 0 or track.commands[before] == HALT or _joint_between(track, track.times[before], time):
        return None
    return COMMANDS[track.commands[before]]


def _joint_between(track: Track, begin: float, end: float) -> bool:
    return bisect_right(track.joints, begin) < bisect_right(track.joints, end + _TOUCHING)


def _settled(track: Track, trial: Event) -> slice:
    first = track.times.searchsorted(trial.onset + SETTLED)
    return slice(first, track.times.searchsorted(trial.onset + trial.duration, side="right"))


def _moving_at_rest(tracks: Sequence[Track]) -> float | None:
    """The share of rest spent moving: a command that sticks for a minute is only one false command."""
    rests = [track.commands[_settled(track, t)] for track in tracks for t in track.trials if t.label == STOP]
    return _ratio(sum(int((commands != HALT).sum()) for commands in rests), sum(map(len, rests)))


def _votes(tracks: Sequence[Track], classes: Sequence[str]) -> tuple[Array, Array, float | None]:
    """Each trial's class, and how often each class was the most probable in it (trials × classes).

    Decisions without an estimate have no vote, so the share of those that had one comes third.
    """
    labels, votes, decisions = [], [], 0
    for track in tracks:
        for trial in (trial for trial in track.trials if trial.label in classes):
            estimates = track.probabilities[_settled(track, trial)]
            decisions += len(estimates)
            estimates = estimates[np.isfinite(estimates[:, 0])]
            if len(estimates):
                labels.append(classes.index(trial.label))
                votes.append(np.bincount(estimates.argmax(axis=1), minlength=len(classes)))
    counts = np.array(votes, dtype=int).reshape(-1, len(classes))
    return np.array(labels, dtype=int), counts, _ratio(counts.sum(), decisions)


def _accuracy_figures(labels: Array, votes: Array, confusion: Array, cues: list[Event]) -> dict[str, Any]:
    """The figures that need two classes to tell apart; on rest alone, always saying stop would be perfect."""
    tested = np.flatnonzero(confusion.sum(axis=1))
    if len(tested) < 2:
        return dict.fromkeys(("balanced_accuracy", "interval", "chance", "kappa", "bits_per_minute"))
    accuracy = float(np.mean(confusion[tested, tested] / confusion[tested].sum(axis=1)))
    return {
        "balanced_accuracy": accuracy,
        "interval": _interval(labels, votes, tested, accuracy),
        "chance": 1 / len(tested),
        "kappa": _kappa(confusion),
        "bits_per_minute": 60 * _bits(accuracy, len(tested)) * len(cues) / sum(cue.duration for cue in cues),
    }


def _interval(labels: Array, votes: Array, tested: Array, accuracy: float) -> list[float]:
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
    low, high = np.percentile(np.mean(recalls, axis=0), [2.5, 97.5]).tolist()
    return [min(low, accuracy), max(high, accuracy)]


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
