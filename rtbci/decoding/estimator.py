"""From the members' raw scores to calibrated probabilities, following slow drift."""

import math
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from operator import mul
from typing import cast

import numpy as np

from rtbci.decoding.recipe import Adaptation
from rtbci.decoding.scorer import UNLEARNT, Score
from rtbci.signals.commands import STOP
from rtbci.signals.stream import Array

_TRUST = 3.0
"""The calibration counts as this many seconds of signal, so a new stream's offset is learnt quickly."""
_HELD = 0.9
"""A movement this probable freezes adaptation."""
_SLACK = 0.25
"""How far, in logits, adaptation may favour movement over stop."""
_UNKNOWN = 1.6
"""At this many times the usual distance from the calibration, an estimate counts for nothing."""
_FIRST_LOOK = 0.5
_MOVING, _STRANGE = 0.8, 1.3
"""A stream begins unlike rest if, in its first look, a movement is so probable or the distance so great."""


@dataclass(frozen=True)
class Calibration:
    """What cross-validation found out about the members' scores."""

    weights: Array
    """For each member."""
    bias: Array
    """For each class."""
    means: Array
    """Classes × classes: the centred logits that each class has on average."""
    usual_distance: float
    """Nearly all held-out windows lay within this distance of the training windows' centre."""


class Estimator:
    """Keeps an offset for the logits: a running mean of what the decoded state does not explain.

    A held command explains itself, and so does not fade. The offset can make stop more likely but hardly
    less, so rest never turns into commands. Bad signal gives no score, and undoes the last before it.
    """

    def __init__(
        self, calibration: Calibration, classes: Sequence[str], adaptation: Adaptation, hop_seconds: float
    ) -> None:
        self._calibration, self._adaptation, self._hop_seconds = calibration, adaptation, hop_seconds
        stop = np.array([name == STOP for name in classes], dtype=float)
        from_stop = stop.mean() - stop
        self._has_stop = STOP in classes
        self._moves = [index for index, name in enumerate(classes) if name != STOP]
        self._unknown: list[float] = (stop if self._has_stop else (1 - stop) / len(classes)).tolist()
        self._prior: list[float] = (1 + stop * (len(classes) - 2)).tolist()
        """People rest about as much as they move."""
        self._from_stop: list[float] = (from_stop / (np.linalg.norm(from_stop) or 1.0)).tolist()
        self._widest = 2 * float(np.linalg.norm(calibration.means, axis=1).max())
        self._means: list[list[float]] = calibration.means.T.tolist()
        self.reset()

    def reset(self) -> None:
        self._offset = [0.0] * len(self._prior)
        self._heard, self._age, self._opening = _TRUST, 0.0, 0.0
        self._learnt: deque[tuple[list[float], float, float, float]] = deque(maxlen=UNLEARNT)

    @property
    def opening(self) -> bool:
        """The stream began unlike the calibration's rest, and is still being learnt as today's rest."""
        return self._age < self._opening

    def update(self, score: Score) -> tuple[list[float], float]:
        """The classes' probabilities, and from 0 to 1 how much the signal is like the calibration's.

        What is no number teaches nothing and gives NaN, on which the caller must stop.
        """
        calibration = self._calibration
        if score.after_fault and self._learnt:
            self._offset, self._heard, self._age, self._opening = self._learnt[0]
            self._learnt.clear()
        self._learnt.append((self._offset, self._heard, self._age, self._opening))
        # From here on they are plain floats: numpy takes several times as long over four numbers.
        weighed = np.dot(calibration.weights, cast(Array, score.log_probabilities)) + calibration.bias
        logits = _step(weighed.tolist(), -1.0, self._offset)
        if not math.isfinite(sum(logits)):
            return [math.nan] * len(logits), 0.0
        top = max(logits)
        odds = [math.exp(logit - top) for logit in logits]
        total = sum(odds)
        probabilities, familiar = [each / total for each in odds], 1.0
        if self._age < _FIRST_LOOK and self._has_stop:
            strange = score.distance > _STRANGE * calibration.usual_distance
            if strange or self._likeliest_movement(probabilities) > _MOVING:
                self._opening = self._adaptation.opening
        self._age += self._hop_seconds
        if self.opening:
            familiar = 0.0
        elif self._adaptation.distrust and score.new_gain:
            # Whoever has changed the gain may have changed more: take it for rest, and learn that quickly.
            familiar, self._heard = 0.0, min(self._heard, 2 * _TRUST)
        elif self._adaptation.distrust and score.distance > calibration.usual_distance:
            excess = score.distance / calibration.usual_distance - 1
            familiar = max(0.0, 1 - excess / (_UNKNOWN - 1))
        if familiar < 1:
            probabilities = _step([familiar * each for each in probabilities], 1 - familiar, self._unknown)
        if self._adaptation.seconds and self._likeliest_movement(probabilities) < _HELD:
            self._adapt(logits, probabilities)
        return probabilities, familiar

    def _likeliest_movement(self, probabilities: list[float]) -> float:
        return max(map(probabilities.__getitem__, self._moves))

    def _adapt(self, logits: list[float], probabilities: list[float]) -> None:
        belief = list(map(mul, probabilities, self._prior))
        centre, total = sum(logits) / len(logits), sum(belief)
        unexplained = [
            logit - centre - sum(map(mul, belief, means)) / total
            for logit, means in zip(logits, self._means, strict=True)
        ]
        # An artefact must not weigh more than a change of class would.
        limit = min(1.0, self._widest / (math.hypot(*unexplained) + 1e-12))
        self._heard = min(self._heard + self._hop_seconds, max(self._adaptation.seconds, self._hop_seconds))
        self._offset = _step(self._offset, limit * self._hop_seconds / self._heard, unexplained)
        if (beyond := sum(map(mul, self._offset, self._from_stop)) + _SLACK) < 0:
            self._offset = _step(self._offset, -beyond, self._from_stop)


def _step(start: list[float], length: float, direction: list[float]) -> list[float]:
    return [here + length * way for here, way in zip(start, direction, strict=True)]
