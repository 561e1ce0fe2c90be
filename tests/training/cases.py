"""Small recordings, tracks and a quick recipe, for the tests of evaluation."""

import tomllib
from dataclasses import replace

import numpy as np

from rtbci.decoding.recipe import parse_recipe
from rtbci.signals.commands import COMMANDS, STOP
from rtbci.signals.recording import Event, Recording
from rtbci.signals.stream import StreamInfo
from rtbci.training.figures import Track

SFREQ = 128
CHANNELS = ("C3", "Cz", "C4")
QUICK_TOML = """
[features]
kind = "tangent"
window = 1.0
[classifier]
kind = "logistic"
[evidence]
enter = 0.7
leave = 0.5
"""
_QUIET_CHANNEL = {"left": 2, "right": 0, "forward": 1, "rotation": 0}


def quick_recipe(name="quick", **signal):
    return parse_recipe(tomllib.loads(QUICK_TOML) | {"signal": signal}, name)


def noise_run(labels, seed=0, name=None, depth=0.3, joints=()):
    """Simulated trials of 4 s, end to end. A movement scales the noise of one channel by `depth`."""
    data = np.random.default_rng(seed).normal(0, 10, (len(CHANNELS), len(labels), 4 * SFREQ))
    for index, label in enumerate(labels):
        if label in _QUIET_CHANNEL:
            data[_QUIET_CHANNEL[label], index] *= depth
    events = tuple(Event(4.0 * index, 4.0, label) for index, label in enumerate(labels))
    info = StreamInfo(name or f"run{seed}", SFREQ, CHANNELS)
    return Recording.from_array(info, data.reshape(len(CHANNELS), -1), events, joints)


def cued_runs(count=2, **options):
    return [noise_run([STOP, "left", STOP, "right"] * 4, seed, **options) for seed in range(count)]


def renamed(recording, name):
    return replace(recording, info=replace(recording.info, name=name))


def track(cues, commands=(), votes=(), classes=COMMANDS, seconds=20, joints=()):
    """Decisions every 0.25 s. Commands and votes are (label, from, to); elsewhere stop, and no estimate."""
    times = np.arange(0, seconds, 0.25)
    given = np.full(len(times), COMMANDS.index(STOP))
    probabilities = np.full((len(times), len(classes)), np.nan)
    for label, begin, end in commands:
        given[(times >= begin) & (times < end)] = COMMANDS.index(label)
    for label, begin, end in votes:
        probabilities[(times >= begin) & (times < end)] = np.eye(len(classes))[classes.index(label)]
    trials = [Event(begin, end - begin, label) for label, begin, end in cues]
    return Track("by hand", trials, times, probabilities, given, joints)
