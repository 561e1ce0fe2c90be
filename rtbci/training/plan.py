"""What a set of recordings allows: the classes, channels and rate of the model to be."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from rtbci.decoding.frontend import LOWEST_SFREQ
from rtbci.decoding.member import PlacedMember
from rtbci.decoding.recipe import Recipe
from rtbci.dsp.montage import derive
from rtbci.dsp.quality import ARTEFACT, FLAT, NEAR_RAIL
from rtbci.features.base import Layout
from rtbci.recordings.trials import trials
from rtbci.signals.channels import normalise, pick
from rtbci.signals.commands import COMMANDS
from rtbci.signals.errors import RtbciError, listing
from rtbci.signals.recording import Recording
from rtbci.signals.units import check_recording

FEWEST_TRIALS = 4
_HIGHEST_SFREQ = 2048.0
"""Faster recordings are decimated: they hold nothing more for a decoder, and cost time at every hop."""
_DEAD_SHARE = 0.2
"""A channel that is bad for more of a recording than this would keep the person stopped."""
_NOISY = 4.0
"""Times the median electrode's changes from sample to sample."""


@dataclass(frozen=True)
class Plan:
    recipe: Recipe
    classes: tuple[str, ...]
    layout: Layout
    members: tuple[PlacedMember, ...]
    notes: tuple[str, ...]
    advice: tuple[str, ...]
    """About electrodes that need attention."""


def make_plan(recordings: Sequence[Recording], recipe: Recipe) -> Plan:
    """Check that `recipe` can be fitted to these recordings, and settle how."""
    classes = find_classes(recordings)
    shared = [n for n in recordings[0].ch_names if all(n in other.ch_names for other in recordings)]
    if not shared:
        raise RtbciError("The recordings have no EEG channel in common. Train on files from one cap.")
    for recording in recordings:
        check_recording(recording, pick(shared, recording.ch_names, recording.info.name))
    dead = sorted({name for recording in recordings for name in _dead_channels(recording)} & set(shared))
    named = {
        normalise(name)
        for member in recipe.members
        if not isinstance(member.signal.channels, str)
        for name in member.signal.channels
    }
    if named & set(dead) or len(dead) == len(shared):
        raise RtbciError(
            f"Channel {listing(named & set(dead) or dead)} is flat, railed or missing for much of a "
            f"recording, and {recipe.name} needs it. Refit the electrode and record again."
        )
    sfreq = min(recording.sfreq for recording in recordings)
    if sfreq < LOWEST_SFREQ:
        raise RtbciError(f"A recording has {sfreq:g} Hz; training needs {LOWEST_SFREQ:g} Hz or more.")
    sfreq /= math.ceil(sfreq / _HIGHEST_SFREQ)
    alive = [name for name in shared if name not in dead]
    members = tuple(
        PlacedMember(m, derive(alive, m.signal.channels, m.signal.reference, m.signal.optional), sfreq)
        for m in recipe.members
    )
    used = tuple(name for name in alive if any(name in member.montage.inputs for member in members))
    notes = [note for member in members for note in member.montage.notes]
    advice = []
    if dead:
        advice.append(f"Refit {listing(dead)}: left out as flat, railed or missing.")
    if noisy := sorted({name for recording in recordings for name in _noisy_channels(recording, used)}):
        advice.append(f"Refit {listing(noisy)}: far noisier than the other electrodes.")
    return Plan(recipe, classes, Layout(sfreq, used), members, tuple(dict.fromkeys(notes)), tuple(advice))


def find_classes(recordings: Sequence[Recording]) -> tuple[str, ...]:
    """The commands that the recordings hold trials of; at least two, with enough trials each."""
    if not recordings:
        raise RtbciError("Expected at least one recording, got none.")
    counts = Counter(trial.label for recording in recordings for trial in trials(recording))
    if len(counts) < 2:
        found = Counter(event.label for recording in recordings for event in recording.events)
        raise RtbciError(
            f"Expected events for at least two of {listing(COMMANDS)}; found: "
            f"{listing(f'{label} ({count})' for label, count in sorted(found.items()))}. Say what they mean "
            "with --labels, such as '--labels 769=left,770=right' or '--labels physionet'."
        )
    few = [f"{label} has {count}" for label, count in counts.items() if count < FEWEST_TRIALS]
    if few:
        raise RtbciError(
            f"Too few trials: {listing(few)}, and each class needs at least {FEWEST_TRIALS}. "
            "Record more, or leave that class out of --labels."
        )
    return tuple(name for name in COMMANDS if name in counts)


def take_turns(recordings: Sequence[Recording]) -> bool:
    """Whether every class comes several times over, and not in one or two long stretches."""
    turns = Counter(label for run in recordings for label, _ in groupby(trial.label for trial in trials(run)))
    return min(turns.values()) >= FEWEST_TRIALS


def _dead_channels(recording: Recording) -> list[str]:
    length = round(recording.sfreq / 5)
    limits = NEAR_RAIL * np.array(recording.info.rails or np.inf).reshape(-1, 1)
    bad = [np.zeros((len(recording.ch_names), 1), bool)]
    for block in recording.blocks(0, recording.n_samples, seconds=60):
        pieces = block[:, : block.shape[1] // length * length].reshape(len(block), -1, length)
        with np.errstate(invalid="ignore"):
            swing = np.ptp(pieces, axis=2)
        bad.append(~((swing >= FLAT) & (swing <= ARTEFACT) & (np.abs(pieces).max(axis=2) < limits)))
    flags = np.hstack(bad)
    # Where every channel fails at once, the fault is the stream's and no electrode's.
    own = flags[:, ~flags.all(axis=0)]
    shares = own.mean(axis=1) if own.shape[1] > 1 else np.ones(len(flags))
    return [name for name, share in zip(recording.ch_names, shares, strict=True) if share > _DEAD_SHARE]


def _noisy_channels(recording: Recording, used: Sequence[str]) -> list[str]:
    rows = pick(used, recording.ch_names)
    blocks = (
        np.nan_to_num(block[rows], posinf=0, neginf=0) for block in recording.blocks(0, recording.n_samples)
    )
    changes = np.median(
        [np.abs(np.diff(block, prepend=block[:, :1])).mean(axis=1) for block in blocks], axis=0
    )
    return [name for name, change in zip(used, changes, strict=True) if change > _NOISY * np.median(changes)]
