"""Held-out decisions as plain arrays, so that a model can carry them and its report be drawn later."""

from collections.abc import Sequence

import numpy as np

from rtbci.signals.commands import COMMANDS
from rtbci.signals.learning import Parameters
from rtbci.signals.recording import Event
from rtbci.training.figures import Track

_NO_ESTIMATE = -1.0
"""A model holds only finite numbers."""


def pack(tracks: Sequence[Track]) -> Parameters:
    arrays: Parameters = {}
    for index, track in enumerate(tracks):
        cues = [(trial.onset, trial.duration, COMMANDS.index(trial.label)) for trial in track.trials]
        arrays |= {
            f"{index}.name": np.frombuffer(track.name.encode(errors="replace"), np.uint8),
            f"{index}.trials": np.reshape(cues, (-1, 3)),
            f"{index}.times": track.times.astype(np.float32),
            f"{index}.probabilities": np.nan_to_num(track.probabilities, nan=_NO_ESTIMATE).astype(np.float32),
            f"{index}.commands": track.commands.astype(np.uint8),
            f"{index}.joints": np.array(track.joints, float),
        }
    return arrays


def unpack(arrays: Parameters) -> list[Track]:
    tracks: list[Track] = []
    while f"{(index := len(tracks))}.name" in arrays:
        name, cues, times, estimates, commands, joints = (
            arrays[f"{index}.{part}"]
            for part in ("name", "trials", "times", "probabilities", "commands", "joints")
        )
        tracks.append(
            Track(
                name.tobytes().decode(errors="replace"),
                [Event(onset, duration, COMMANDS[int(label)]) for onset, duration, label in cues.tolist()],
                times.astype(float),
                np.where(estimates == _NO_ESTIMATE, np.nan, estimates.astype(float)),
                commands.astype(int),
                tuple(joints.tolist()),
            )
        )
    return tracks
