"""Windows of known content, and the way through a feature."""

import numpy as np

from rtbci.features.base import Layout
from rtbci.signals.learning import Targets

RATES = (128, 160, 250, 500, 1000)
PAIR = ("C3", "C4")


def sine(frequency, sfreq, amplitude=1.0, seconds=4.0):
    return amplitude * np.sin(2 * np.pi * frequency * np.arange(round(seconds * sfreq)) / sfreq)


def noise(*shape):
    return np.random.default_rng(0).normal(size=shape)


def frame(features, signal, sfreq, names=PAIR):
    """The frame of the newest window of channels × samples."""
    layout, signal = Layout(sfreq, names), np.asarray(signal)
    extractor = features.extractor(layout)
    for start in range(signal.shape[1] % layout.hop, signal.shape[1], layout.hop):
        extractor.push(signal[:, start : start + layout.hop])
    return extractor.frame()


def fitted(features, signals, labels, sfreq, names=PAIR):
    """The parameters and vectors of a feature that has learnt from one window a trial."""
    frames = np.array([frame(features, signal, sfreq, names) for signal in signals])
    targets = Targets(labels, np.arange(len(labels)), labels.max() + 1)
    parameters = features.fit(frames, targets, Layout(sfreq, names))
    return parameters, features.transform(parameters, frames)
