"""A synthetic signal that no decoder can mistake: each command is a 12 Hz tone on a channel of its own."""

from functools import cache

import numpy as np

from rtbci.signals.recording import Event, Recording
from rtbci.signals.stream import StreamInfo

SFREQ = 256.0
CHANNELS = ("C3", "Cz", "C4")
WINDOW = 0.5
_TONE_ON = {"right": "C3", "forward": "Cz", "left": "C4"}
_RECIPE = {
    "features": {"kind": "tangent", "window": WINDOW, "bands": [[8, 30]]},
    "classifier": {"kind": "logistic"},
    "training": {"calibrate": False},
    "evidence": {"smoothing": 0.1, "enter": 0.6, "leave": 0.5},
}


def tones(rng, command, times, channels=CHANNELS):
    """Channels × samples in µV."""
    loud = np.array([[name == _TONE_ON.get(command)] for name in channels])
    return rng.normal(0, 8, (len(channels), len(times))) + loud * 40 * np.sin(2 * np.pi * 12 * times)


def tone_recording(commands, seconds=3.0, seed=0):
    rng, times = np.random.default_rng(seed), np.arange(round(seconds * SFREQ)) / SFREQ
    data = np.hstack([tones(rng, command, times) for command in commands])
    events = tuple(Event(index * seconds, seconds, command) for index, command in enumerate(commands))
    return Recording.from_array(StreamInfo("tones", SFREQ, CHANNELS), data, events)


@cache
def tone_model():
    from rtbci.decoding.recipe import parse_recipe
    from rtbci.training.fitting import train

    runs = [tone_recording(["left", "right", "forward", "stop"] * 4, seed=seed) for seed in range(2)]
    return train(runs, parse_recipe(_RECIPE, "tones"))


def write_fif(path, recording):
    import mne

    info = mne.create_info(list(recording.ch_names), recording.sfreq, "eeg")
    mne.io.RawArray(recording.read() * 1e-6, info, verbose="error").save(path, verbose="error")
    return path
