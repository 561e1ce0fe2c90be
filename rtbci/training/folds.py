"""Splitting recordings for cross-validation, so that no trial falls on both sides."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import TypeVar

from rtbci.recordings.copies import check_distinct
from rtbci.recordings.trials import trials
from rtbci.signals.commands import STOP
from rtbci.signals.errors import RtbciError, listing
from rtbci.signals.recording import Event, Recording

T = TypeVar("T")
Folds = list[list[Recording]]

MOST_FOLDS = 5
_BLOCKS = (4, 8)
"""The smaller blocks are for short recordings, as they leave more to train on."""
_SORTED = 4
"""A recording with this many trials of a class in a row, on average, is sorted by class."""


def split(recordings: Sequence[Recording], *, together: bool, fewest: int = 1) -> Folds:
    """Hold out whole runs if every class then keeps `fewest` trials to train on; else blocks of trials.

    With `together`, runs of different classes share a fold, so that each fold tests every class.
    Without it, they are held out singly, which leaves more to train on.
    Runs are taken in the order of their names, and those without trials are left out.
    """
    check_distinct(recordings)
    runs = sorted(filter(trials, recordings), key=lambda run: run.info.name)
    for candidate in _candidates(runs, together):
        folds = [kept for fold in candidate if (kept := list(filter(trials, fold)))]
        if _trainable(folds, fewest):
            return folds
    counts = listing(f"{label} {count}" for label, count in sorted(_count(runs).items()))
    raise RtbciError(
        f"Too few trials to cross-validate ({counts}): with a part held out, every class must keep "
        f"{fewest} to train on. Record more trials, or another run."
    )


def all_but(folds: Sequence[list[T]], held_out: int | None) -> list[T]:
    """The parts of all the other folds."""
    return [part for index, fold in enumerate(folds) if index != held_out for part in fold]


def _candidates(runs: list[Recording], together: bool) -> Iterator[Folds]:
    kinds = defaultdict(list)
    for run in runs:
        kinds[frozenset(trial.label for trial in trials(run))].append(run)
    if together:
        yield [[run for kind in kinds.values() for run in kind[at::MOST_FOLDS]] for at in range(MOST_FOLDS)]
    singly = [run for kind in kinds.values() for run in kind]
    yield [singly[at::MOST_FOLDS] for at in range(MOST_FOLDS)]
    for count in _BLOCKS:
        blocks = [block for run in runs for block in _blocks(run, count)]
        yield [blocks[at::count] for at in range(count)]


def _blocks(run: Recording, count: int) -> list[Recording]:
    """`count` contiguous blocks of whole trials; of a run sorted by class, as many for each stretch."""
    found = trials(run)
    changes = [index for index in range(1, len(found)) if found[index].label != found[index - 1].label]
    stretches = [0, *(changes if len(found) >= _SORTED * (len(changes) + 1) else []), len(found)]
    cuts = []
    for first, last in pairwise(stretches):
        for block in range(count):
            index = first + (last - first) * block // count
            # A decoder starts a block cold, so let it warm up in the rest before a cue.
            if index > first and found[index - 1].label == STOP != found[index].label:
                index -= 1
            cuts.append(_boundary(run, *found[index - 1 : index + 1]) if index else 0)
    return [_part(run, start, stop) for start, stop in pairwise([*cuts, run.n_samples])]


def _boundary(run: Recording, before: Event, trial: Event) -> int:
    """Where to cut between two trials: at the joint between them, or as early as the first allows."""
    end, onset = round((before.onset + before.duration) * run.sfreq), round(trial.onset * run.sfreq)
    return min((joint for joint in run.joints if end - 1 <= joint <= onset), default=min(end, onset))


def _part(run: Recording, start: int, stop: int) -> Recording:
    name = f"{run.info.name} ({start / run.sfreq:.0f} to {stop / run.sfreq:.0f} s)"
    return replace(run.crop(start, stop), info=replace(run.info, name=name))


def _count(recordings: Sequence[Recording]) -> Counter[str]:
    return Counter(trial.label for recording in recordings for trial in trials(recording))


def _trainable(folds: Folds, fewest: int) -> bool:
    counts = [_count(fold) for fold in folds]
    total = sum(counts, Counter[str]())
    return len(folds) > 1 and all(total[label] - own[label] >= fewest for own in counts for label in total)
