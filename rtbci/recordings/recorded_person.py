"""A person made of recorded trials, who imagines what they are told to."""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from rtbci.recordings.trials import trials
from rtbci.signals.channels import pick
from rtbci.signals.commands import STOP
from rtbci.signals.errors import RtbciError, listing
from rtbci.signals.recording import Recording
from rtbci.signals.stream import SAMPLE_TYPE, Array

UNDER_WAY = 1.5
"""Seconds after its cue from which a trial can carry on an intention."""
SHORTEST_TRIAL = 2.0
_LONGEST_TRIAL = 60.0
_FADE = 0.1
_HIGH_PASS = 4.0
"""Hz. Offsets and slow waves would make a step of every joint."""
_MARGIN = 1.0
"""Seconds read on either side of a trial, in which the filter settles."""
_TRIALS_KEPT = 256


class _Trial(NamedTuple):
    recording: int
    first: int
    start: int
    stop: int
    last: int
    """`first` and `last` include the margin."""


def playable(recordings: Sequence[Recording]) -> set[str]:
    """The classes that a person made of these recordings can imagine."""
    return set(_find_trials(recordings))


class RecordedPerson:
    """A new intention plays a trial from its cue, so the person's own reaction time is in it.

    While it lasts, other trials of it follow from 1.5 s after their cues. All are drawn at random.
    """

    def __init__(
        self, recordings: Sequence[Recording], ch_names: Sequence[str], sfreq: float, seed: int | None = None
    ) -> None:
        self._trials = _find_trials(recordings)
        if STOP not in self._trials:
            found = sorted({event.label for recording in recordings for event in recording.events})
            raise RtbciError(
                f"A recorded person needs trials of rest, named {STOP}, of {SHORTEST_TRIAL:g} s or more; "
                f"found: {listing(found)}. Say what the events mean with labels, such as physionet."
            )
        self.classes = frozenset(self._trials)
        self._recordings, self._sfreq = recordings, sfreq
        self._rows = [pick(ch_names, recording.ch_names, recording.info.name) for recording in recordings]
        self._random = np.random.default_rng(seed)
        self._samples = lru_cache(_TRIALS_KEPT)(self._read)
        count = max(1, round(_FADE * sfreq))
        self._angles = (np.arange(count) + 0.5) * np.pi / 2 / count
        self._imagery: tuple[str, ...] = (STOP,)
        self._ahead = self._draw(UNDER_WAY)

    def imagine(self, classes: Sequence[str]) -> None:
        """Take up any of these classes. A person who has no trial of them rests."""
        imagery = tuple(name for name in classes if name in self.classes) or (STOP,)
        if imagery != self._imagery:
            self._imagery = imagery
            self._join(self._draw(0.0))

    def generate(self, count: int) -> Array:
        """The next channels × `count` samples, in µV."""
        parts = [self._ahead[:, :0]]
        while count:
            if self._ahead.shape[1] == len(self._angles):
                self._join(self._draw(UNDER_WAY))
            taken = min(count, self._ahead.shape[1] - len(self._angles))
            parts.append(self._ahead[:, :taken])
            self._ahead, count = self._ahead[:, taken:], count - taken
        return np.hstack(parts, dtype=SAMPLE_TYPE)

    def _draw(self, seconds: float) -> Array:
        pool = [trial for name in self._imagery for trial in self._trials[name]]
        return self._samples(pool[self._random.integers(len(pool))])[:, round(seconds * self._sfreq) :]

    def _join(self, following: Array) -> None:
        """Fade with equal power, as two trials are uncorrelated: a dip in power would look like imagery."""
        count = len(self._angles)
        faded = self._ahead[:, :count] * np.cos(self._angles) + following[:, :count] * np.sin(self._angles)
        self._ahead = np.hstack([faded, following[:, count:]], dtype=SAMPLE_TYPE)

    def _read(self, trial: _Trial) -> Array:
        from scipy import signal

        recording = self._recordings[trial.recording]
        data = recording.read(trial.first, trial.last)[self._rows[trial.recording]].astype(float)
        missing = ~np.isfinite(data)
        data[missing] = 0
        data -= ~missing * data.sum(axis=1, keepdims=True) / (~missing).sum(axis=1, keepdims=True).clip(1)
        high_pass = signal.butter(4, _HIGH_PASS, "highpass", fs=recording.sfreq, output="sos")
        data = signal.sosfiltfilt(high_pass, data)
        data[missing] = np.nan
        ratio = Fraction(self._sfreq / recording.sfreq).limit_denominator(1000)
        if ratio != 1:
            data = signal.resample_poly(data, *ratio.as_integer_ratio(), axis=1)
        start, stop = (round((edge - trial.first) * ratio) for edge in (trial.start, trial.stop))
        return np.array(data[:, start:stop], SAMPLE_TYPE)


def _find_trials(recordings: Sequence[Recording]) -> dict[str, list[_Trial]]:
    """Each class's trials, as far as they go without a joint."""
    found = defaultdict(list)
    for index, recording in enumerate(recordings):
        sfreq, margin = recording.sfreq, round(_MARGIN * recording.sfreq)
        edges = np.array([0, *(stop for _, stop in recording.segments())])
        for trial in trials(recording):
            start = min(round(trial.onset * sfreq), recording.n_samples - 1)
            first, last = edges[edges.searchsorted(start, "right") - 1 :][:2].tolist()
            stop = min(last, start + round(min(trial.duration, _LONGEST_TRIAL) * sfreq))
            if stop - start >= int(SHORTEST_TRIAL * sfreq):
                found[trial.label].append(
                    _Trial(index, max(first, start - margin), start, stop, min(last, stop + margin))
                )
    return dict(found)
