"""Mutual information over time between two classes and the decoder's output (Schlögl et al. 2002)."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from rtbci.signals.stream import Array
from rtbci.training.figures import Track

_STEP = 0.125
_LONGEST = 30.0
_FEWEST_TRIALS = 4
_LEAST_NOISE = 1e-6
"""Keeps the figure finite for a classifier that is always certain and always right."""


def mutual_information(tracks: Sequence[Track], classes: Sequence[str]) -> dict[str, Any] | None:
    """Bits and balanced accuracy at each time after the cue; None unless there are just two classes."""
    durations = [trial.duration for track in tracks for trial in track.trials if trial.label in classes]
    if len(classes) != 2 or not durations:
        return None
    times = np.arange(0, min(float(np.median(durations)), _LONGEST), _STEP)
    first, second = (_outputs(tracks, name, times) for name in classes)
    curve, accuracy = {}, {}
    for index, time in enumerate(times.tolist()):
        one, other = (outputs[np.isfinite(outputs[:, index]), index] for outputs in (first, second))
        if min(len(one), len(other)) >= _FEWEST_TRIALS:
            curve[time] = bits(one, other)
            accuracy[time] = float(np.mean(one <= 0) + np.mean(other > 0)) / 2
    if not curve:
        return None
    peak = max(curve, key=curve.__getitem__)
    return {
        "peak": curve[peak],
        "peak_time": peak,
        "peak_accuracy": accuracy[peak],
        "times": list(curve),
        "bits": list(curve.values()),
        "accuracy": list(accuracy.values()),
    }


def bits(one: Array, other: Array) -> float:
    """½ log2(1 + SNR) for one output from each trial of two classes.

    SNR = 2 var(all) / (var(one) + var(other)) - 1, with both classes weighing the same in var(all).
    """
    noise = max((one.var() + other.var()) / 2, _LEAST_NOISE)
    return float(np.log2(1 + ((one.mean() - other.mean()) / 2) ** 2 / noise) / 2)


def _outputs(tracks: Sequence[Track], label: str, times: Array) -> Array:
    """Trials × times: the newest difference between the two probabilities; NaN where there is none."""
    rows = []
    for track in tracks:
        difference = np.r_[np.nan, track.probabilities[:, 1] - track.probabilities[:, 0]]
        for trial in (trial for trial in track.trials if trial.label == label):
            row = difference[track.times.searchsorted(trial.onset + times, side="right")]
            rows.append(np.where(times <= trial.duration, row, np.nan))
    return np.array(rows).reshape(-1, len(times))
