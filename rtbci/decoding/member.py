"""One feature with its classifier, placed on a montage and following a stream."""

import math
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rtbci.decoding.recipe import Member
from rtbci.dsp.montage import Montage
from rtbci.features.base import Layout
from rtbci.signals.channels import pick
from rtbci.signals.learning import Parameters
from rtbci.signals.stream import Array

_HABITUATION = 120.0
"""Seconds over which a lasting change of the signal, as after refitting the cap, becomes the usual."""


@dataclass(frozen=True)
class PlacedMember:
    """A recipe's member on one person's cap, at one sampling rate."""

    settings: Member
    montage: Montage
    sfreq: float

    @property
    def layout(self) -> Layout:
        return Layout(self.sfreq, self.montage.outputs)

    @property
    def window_hops(self) -> int:
        return self.layout.hops(self.settings.features.window)

    @property
    def lags(self) -> list[int]:
        """How many hops ago each window of the span ended, oldest first."""
        signal = self.settings.signal
        earlier = max(0, int((signal.span - self.settings.features.window) / signal.step + 1e-9))
        return [step * self.layout.hops(signal.step) for step in range(earlier, -1, -1)]

    @property
    def warm_hops(self) -> int:
        """Clean hops needed for a first estimate."""
        return self.window_hops + self.lags[0]

    def mixing(self, ch_names: Sequence[str]) -> Array:
        """The matrix that derives this member's channels from `ch_names`."""
        matrix = np.zeros((len(self.montage.outputs), len(ch_names)))
        matrix[:, pick(self.montage.inputs, ch_names)] = self.montage.matrix
        return matrix


@dataclass(frozen=True)
class FittedMember:
    placed: PlacedMember
    features: Parameters
    classifier: Parameters
    centre: Array
    """The mean feature vector of training."""


class RunningMember:
    """Hops in, log-probabilities out."""

    def __init__(self, fitted: FittedMember, ch_names: Sequence[str]) -> None:
        placed = fitted.placed
        self._mixing = placed.mixing(ch_names)
        self._features, self._parameters = placed.settings.features, fitted.features
        self._extractor = self._features.extractor(placed.layout)
        self._predict = placed.settings.classifier.predictor(fitted.classifier)
        self._window_hops, self._lags = placed.window_hops, placed.lags
        self._vectors: deque[Array] = deque(maxlen=self._lags[0] + 1)
        self._hops = 0
        self._trained_centre = self._usual = fitted.centre
        self._habituation = 1 / placed.layout.hops(_HABITUATION)

    def reset(self) -> None:
        self._usual = self._trained_centre
        self.start_window()

    def start_window(self) -> None:
        """Forget the signal, but not what is usual for it."""
        self._extractor.reset()
        self._vectors.clear()
        self._hops = 0

    def push(self, hops: Sequence[Array], wanted: int) -> list[tuple[Array, float]]:
        """Take consecutive hops, and give log-probabilities and distance for the last `wanted` of them.

        None may be wanted before `warm_hops` have been pushed.
        """
        frames = []
        for hop in hops:
            self._extractor.push(self._mixing @ hop)
            self._hops += 1
            if self._hops >= self._window_hops:
                frames.append(self._extractor.frame())
        if not frames:
            return []
        results = []
        for index, vector in enumerate(self._features.transform(self._parameters, np.array(frames))):
            self._vectors.append(vector)
            if index >= len(frames) - wanted:
                results.append((self._estimate(), self._distance()))
        return results

    def _estimate(self) -> Array:
        return self._predict(np.array([[self._vectors[-1 - lag] for lag in self._lags]]))[0]

    def _distance(self) -> float:
        """How far the newest features lie from those of training, or from what has since become usual."""
        trained, lately = self._vectors[-1] - self._trained_centre, self._vectors[-1] - self._usual
        self._usual = self._usual + self._habituation * lately
        return math.sqrt(min(trained @ trained, lately @ lately))
