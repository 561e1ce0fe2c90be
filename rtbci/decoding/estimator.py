"""From the members' raw scores to calibrated probabilities, following slow drift."""

import math
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass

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
        self._moves = 1 - stop
        self._unknown = stop if stop.any() else self._moves / len(classes)
        self._prior = 1 + stop * (len(classes) - 2)
        """People rest about as much as they move."""
        self._from_stop = stop.mean() - stop
        self._from_stop /= np.linalg.norm(self._from_stop) or 1.0
        self._widest = 2 * float(np.linalg.norm(calibration.means, axis=1).max())
        self.reset()

    def reset(self) -> None:
        self._offset = np.zeros(len(self._moves))
        self._heard, self._age, self._opening = _TRUST, 0.0, 0.0
        self._learnt: deque[tuple[Array, float, float, float]] = deque(maxlen=UNLEARNT)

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
        self._learnt.append((self._offset.copy(), self._heard, self._age, self._opening))
        logits = calibration.weights @ score.log_probabilities + calibration.bias - self._offset
        if not np.isfinite(logits).all():
            return [math.nan] * len(logits), 0.0
        odds = np.exp(logits - logits.max())
        probabilities = odds / odds.sum()
        familiar = 1.0
        if self._age < _FIRST_LOOK and not self._moves.all():
            moving = (probabilities * self._moves).max() > _MOVING
            if moving or score.distance > _STRANGE * calibration.usual_distance:
                self._opening = self._adaptation.opening
        self._age += self._hop_seconds
        if self.opening:
            familiar, probabilities = 0.0, self._unknown
        elif self._adaptation.distrust and score.new_gain:
            # Whoever has changed the gain may have changed more: take it for rest, and learn that quickly.
            familiar, probabilities = 0.0, self._unknown
            self._heard = min(self._heard, 2 * _TRUST)
        elif self._adaptation.distrust and score.distance > calibration.usual_distance:
            excess = score.distance / calibration.usual_distance - 1
            familiar = max(0.0, 1 - excess / (_UNKNOWN - 1))
            probabilities = familiar * probabilities + (1 - familiar) * self._unknown
        if self._adaptation.seconds and (probabilities * self._moves).max() < _HELD:
            self._adapt(logits, probabilities)
        return probabilities.tolist(), familiar

    def _adapt(self, logits: Array, probabilities: Array) -> None:
        belief = probabilities * self._prior
        unexplained = logits - logits.sum() / len(logits) - belief @ self._calibration.means / belief.sum()
        # An artefact must not weigh more than a change of class would.
        limit = min(1.0, self._widest / (float(unexplained @ unexplained) ** 0.5 + 1e-12))
        self._heard = min(self._heard + self._hop_seconds, max(self._adaptation.seconds, self._hop_seconds))
        self._offset += unexplained * (limit * self._hop_seconds / self._heard)
        self._offset -= min(0.0, self._offset @ self._from_stop + _SLACK) * self._from_stop
