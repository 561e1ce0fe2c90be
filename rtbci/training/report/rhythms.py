"""How the power of the rhythms changes after a cue (ERD/ERS, Pfurtscheller and Lopes da Silva 1999)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rtbci.recordings.trials import trials
from rtbci.signals.commands import COMMANDS, STOP
from rtbci.signals.recording import Event, Recording
from rtbci.signals.stream import Array
from rtbci.training.figures import SETTLED

FREQUENCIES = np.arange(4, 37)
"""In Hz, which are also the bins of a window of one second."""
_BEFORE, _LONGEST, _STEP = 1.5, 8.0, 0.125
_MOST_TRIALS = 100
_MANY_CHANNELS = 16
_LEAST_POWER = 1e-12


@dataclass(frozen=True)
class PowerChanges:
    """Each class's power against a reference, in dB. NaN where no trial has clean signal."""

    ch_names: tuple[str, ...]
    times: Array
    """The middle of each window, in seconds from the cue."""
    by_class: dict[str, Array]
    """Channels × frequencies × times."""
    method: str

    def band(self, label: str, low: float, high: float) -> Array:
        """For each channel, the mean change in a band once the person has reacted."""
        chosen = self.by_class[label][:, (low <= FREQUENCIES) & (high >= FREQUENCIES)]
        return _mean(chosen[..., _settled(self.times)], axis=(1, 2))


def power_changes(recordings: Sequence[Recording]) -> PowerChanges:
    """Average the trials' log power, which a few artefacts cannot swamp, on the channels that all share."""
    runs = list(filter(trials, recordings))
    names = tuple(name for name in runs[0].ch_names if all(name in run.ch_names for run in runs))
    duration = min(float(np.median([trial.duration for run in runs for trial in trials(run)])), _LONGEST)
    times = np.arange(-_BEFORE, max(duration - 0.5, _STEP) + _STEP / 2, _STEP)
    powers = [_power(run, names, times) for run in runs]
    references, against = _references(powers, times)
    changes = {}
    for label in COMMANDS:
        pairs = zip(powers, references, strict=True)
        if own := [power[label] - level[..., np.newaxis] for power, level in pairs if label in power]:
            changes[label] = _mean(np.array(own), axis=0)
    montage = "common average reference" if len(names) >= _MANY_CHANNELS else "channels as recorded"
    return PowerChanges(names, times, changes, f"Against {against}; {montage}; windows of 1 s.")


def _power(run: Recording, names: Sequence[str], times: Array) -> dict[str, Array]:
    power, found = {}, trials(run)
    for label in {trial.label for trial in found}:
        own = [trial for trial in found if trial.label == label]
        spectra = [_spectra(run, trial, names, times) for trial in own[:: len(own) // _MOST_TRIALS + 1]]
        power[label] = _mean(np.array(spectra), axis=0)
    return power


def _references(powers: list[dict[str, Array]], times: Array) -> tuple[list[Array], str]:
    """For each run, channels × frequencies. Its own rest is best, as power drifts from run to run."""
    rests = [_mean(p[STOP][..., _settled(times)], axis=2) if STOP in p else None for p in powers]
    if known := [rest for rest in rests if rest is not None]:
        overall = _mean(np.array(known), axis=0)
        return [overall if rest is None else rest for rest in rests], "the power at rest"
    stacks = [np.array(list(power.values())) for power in powers]
    before = [_mean(stack[..., times <= -0.5], axis=(0, 3)) for stack in stacks]
    # In a run of one class, the time before a cue is that class too.
    if all(len(power) > 1 for power in powers) and np.isfinite(before).any():
        return before, "the power before the cue"
    return [_mean(np.concatenate(stacks), axis=(0, 3))] * len(powers), "the mean power of all classes"


def _settled(times: Array) -> Array:
    return times >= min(SETTLED, times[-1] / 2)


def _spectra(recording: Recording, trial: Event, names: Sequence[str], times: Array) -> Array:
    """Channels × frequencies × times in dB; NaN for a window that is flat, incomplete or across a joint."""
    length = round(recording.sfreq)
    starts = np.round((trial.onset + times) * recording.sfreq).astype(int) - length // 2
    cue = round(trial.onset * recording.sfreq)
    begin, end = next((span for span in recording.segments() if cue < span[1]), (0, 0))
    usable = (starts >= begin) & (starts + length <= end) & (times <= trial.duration)
    spectra = np.full((len(names), len(FREQUENCIES), len(times)), np.nan, np.float32)
    if not usable.any() or not names or length <= 2 * FREQUENCIES[-1]:
        return spectra
    starts = starts[usable]
    data = recording.read(starts[0], starts[-1] + length)[[recording.ch_names.index(name) for name in names]]
    live = np.isfinite(data).all(axis=1) & (data != data[:, :1]).any(axis=1)
    data = np.where(live[:, np.newaxis], data, np.nan).astype(np.float64)
    if len(names) >= _MANY_CHANNELS:
        data -= _mean(data, axis=0)
    taper = np.hanning(length) / length
    for place, start in zip(np.flatnonzero(usable), starts - starts[0], strict=True):
        window = data[:, start : start + length]
        window = window - window.mean(axis=1, keepdims=True)
        power = np.abs(np.fft.rfft(window * taper)[:, FREQUENCIES]) ** 2
        spectra[..., place] = 10 * np.log10(np.where(power > _LEAST_POWER, power, np.nan))
    return spectra


def _mean(values: Array, axis: int | tuple[int, ...]) -> Array:
    """The mean of the finite values; NaN, and no warning, where there are none."""
    counts = np.isfinite(values).sum(axis=axis)
    return np.nansum(values, axis=axis) / np.where(counts, counts, np.nan)
