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
    cued = [(recording, trial) for recording in recordings for trial in trials(recording)]
    names = tuple(name for name in cued[0][0].ch_names if all(name in run.ch_names for run, _ in cued))
    duration = min(float(np.median([trial.duration for _, trial in cued])), _LONGEST)
    times = np.arange(-_BEFORE, max(duration - 0.5, _STEP) + _STEP / 2, _STEP)
    power = {}
    for label in COMMANDS:
        own = [(recording, trial) for recording, trial in cued if trial.label == label]
        if chosen := own[:: len(own) // _MOST_TRIALS + 1]:
            power[label] = _mean(np.array([_spectra(*one, names, times) for one in chosen]), axis=0)
    reference, against = _reference(power, times)
    changes = {label: own - reference[..., np.newaxis] for label, own in power.items()}
    montage = "common average reference" if len(names) >= _MANY_CHANNELS else "channels as recorded"
    return PowerChanges(names, times, changes, f"Against {against}; {montage}; windows of 1 s.")


def _reference(power: dict[str, Array], times: Array) -> tuple[Array, str]:
    if STOP in power:
        return _mean(power[STOP][..., _settled(times)], axis=2), "the power at rest"
    everything = np.array(list(power.values()))
    before = _mean(everything[..., times <= -0.5], axis=(0, 3))
    if np.isfinite(before).any():
        return before, "the power before the cue"
    return _mean(everything, axis=(0, 3)), "the mean power of all classes"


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
