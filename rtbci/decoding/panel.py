"""The members' classifiers, with what they learn of a stream: its gain, and the mean of its features."""

import math
from collections.abc import Callable, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from rtbci.classifiers.base import log_softmax
from rtbci.classifiers.discriminant import Discriminant
from rtbci.decoding.gain import Gain
from rtbci.decoding.member import FittedMember
from rtbci.decoding.reference import Parts, SittingMean
from rtbci.signals.stream import Array

_FEWEST_FOR_GAIN = 6
"""Imagery may weaken most of fewer channels than these, as a lower gain does."""


class Learnt(NamedTuple):
    gain: Gain
    usual: SittingMean


class Panel:
    """Features in, log-probabilities out. The members stand end to end, to share numpy's overhead."""

    def __init__(self, members: Sequence[FittedMember]) -> None:
        self._hop_seconds = members[0].placed.layout.hop / members[0].placed.sfreq
        self._parts = parts = Parts([len(member.centre) for member in members])
        self._centre = np.concatenate([m.centre if m.shift is None else m.centre + m.shift for m in members])
        self._directions = [_gain_direction(member) for member in members]
        powers = [
            start + np.flatnonzero(direction)
            for member, start, direction in zip(members, parts.starts, self._directions, strict=True)
            if direction.any() and len(member.placed.montage.outputs) >= _FEWEST_FOR_GAIN
        ]
        self._powers = np.concatenate([np.arange(0), *powers])
        self._power_ends = list(pairwise([0, *accumulate(map(len, powers))]))
        self._predict = _joint_predictor(members)
        self.untaught = Learnt(Gain(), SittingMean.start(parts, [member.aligns for member in members]))

    def score(self, spans: Sequence[Array], learnt: Learnt) -> tuple[Array, float, float, Learnt]:
        """Take each member's windows × features, and what was learnt before them.

        Give members × classes; the distance from training or today's reference; that from training alone;
        and what is learnt now.
        """
        away, gain = self._away(spans), learnt.gain.copy()
        if self._power_ends and (level := gain.update(self._levels(away))):
            spans = [span - level * way for span, way in zip(spans, self._directions, strict=True)]
            away = self._away(spans)
        trained = self._parts.lengths(away)
        usual, lately = learnt.usual.following(away, self._hop_seconds)
        nearest, power = math.prod(map(min, trained, lately)), 1 / len(spans)
        return self._predict(spans), nearest**power, math.prod(trained) ** power, Learnt(gain, usual)

    def _away(self, spans: Sequence[Array]) -> Array:
        return np.concatenate([span[-1] for span in spans]) - self._centre

    def _levels(self, away: Array) -> list[float]:
        """For each member that tells it, the log of the median channel's power over that in training."""
        powers = away.take(self._powers).tolist()
        ordered = [sorted(powers[start:stop]) for start, stop in self._power_ends]
        return [(own[len(own) // 2] + own[~(len(own) // 2)]) / 2 for own in ordered]


def _gain_direction(member: FittedMember) -> Array:
    direction = member.placed.settings.features.gain_direction(member.placed.layout)
    return np.zeros(len(member.centre)) if direction is None else direction


def _joint_predictor(members: Sequence[FittedMember]) -> Callable[[Sequence[Array]], Array]:
    shifts = [np.zeros(len(m.centre)) if m.shift is None else m.shift for m in members]
    if all(type(member.placed.settings.classifier) is Discriminant for member in members):
        # These are linear, so the shift goes into the bias, and one call normalises them all.
        weights = [member.classifier["weights"] for member in members]
        biases = np.array(
            [
                member.classifier["bias"] - own @ np.tile(shift, len(member.placed.lags))
                for member, own, shift in zip(members, weights, shifts, strict=True)
            ]
        )
        return lambda spans: log_softmax(
            biases + [own.dot(span.ravel()) for own, span in zip(weights, spans, strict=True)]
        )
    predictors = [member.placed.settings.classifier.predictor(member.classifier) for member in members]
    return lambda spans: np.array(
        [
            predict((span - shift)[np.newaxis])[0]
            for predict, span, shift in zip(predictors, spans, shifts, strict=True)
        ]
    )
