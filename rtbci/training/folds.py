"""Splitting recordings for cross-validation, so that no trial falls on both sides."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import pairwise

from rtbci.recordings.trials import trials
from rtbci.signals.errors import RtbciError
from rtbci.signals.recording import Recording

Folds = list[list[Recording]]

MOST_FOLDS = 5
_BLOCKS = 4


def split(recordings: Sequence[Recording], *, together: bool, fewest: int = 1) -> Folds:
    """Hold out whole runs if every class then keeps `fewest` trials to train on; else blocks of trials.

    With `together`, runs of different classes share a fold, so that each fold tests every class.
    Without it, they are held out singly, which leaves more to train on.
    """
    kinds = defaultdict(list)
    for recording in recordings:
        kinds[frozenset(trial.label for trial in trials(recording))].append(recording)
    groups = list(kinds.values())
    by_run: Folds = [[] for _ in range(MOST_FOLDS)]
    for group in groups if together else [[run for kind in groups for run in kind]]:
        for index, recording in enumerate(group):
            by_run[index % MOST_FOLDS].append(recording)
    by_block = [list(fold) for fold in zip(*(_blocks(recording) for recording in recordings), strict=True)]
    for candidate in (by_run, by_block):
        folds = [kept for fold in candidate if (kept := [part for part in fold if part.n_samples])]
        if _trainable(folds, fewest):
            return folds
    raise RtbciError(
        f"Too few trials to cross-validate: with a part held out, every class must keep {fewest} "
        "to train on. Record more trials, with the classes mixed throughout."
    )


def rest(folds: Folds, held_out: int) -> list[Recording]:
    """The recordings of all the other folds."""
    return [part for index, fold in enumerate(folds) if index != held_out for part in fold]


def _blocks(recording: Recording) -> list[Recording]:
    found = trials(recording)
    cuts = [0]
    for block in range(1, _BLOCKS):
        index = len(found) * block // _BLOCKS
        cuts.append(round(_boundary(recording, index) * recording.sfreq) if index else 0)
    return [recording.crop(start, stop) for start, stop in pairwise([*cuts, recording.n_samples])]


def _boundary(recording: Recording, index: int) -> float:
    """Where to cut before a trial: at the joint before it, or as early as the trial before allows."""
    before, trial = trials(recording)[index - 1 : index + 1]
    end = before.onset + before.duration
    joints = [joint / recording.sfreq for joint in recording.joints]
    return next((joint for joint in joints if end - 0.01 <= joint <= trial.onset), end)


def _trainable(folds: Folds, fewest: int) -> bool:
    counts = [Counter(trial.label for part in fold for trial in trials(part)) for fold in folds]
    total = sum(counts, Counter[str]())
    return len(folds) > 1 and all(total[label] - own[label] >= fewest for own in counts for label in total)
