"""One feature with its classifier, placed on a montage and fitted."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rtbci.decoding.recipe import Member
from rtbci.dsp.contact import NEARLY, QUIET, bridge_limits, differences
from rtbci.dsp.mains import NOTICEABLE, STRONG
from rtbci.dsp.montage import Montage
from rtbci.dsp.quality import Known
from rtbci.features.base import Extractor, Layout
from rtbci.signals.channels import pick
from rtbci.signals.learning import Parameters
from rtbci.signals.stream import Array


@dataclass(frozen=True)
class PlacedMember:
    """A recipe's member on one person's cap, at one sampling rate."""

    settings: Member
    montage: Montage
    sfreq: float
    bridged: tuple[tuple[str, str], ...] | None = None
    """Pairs that were bridged in training, or nearly. None if training did not look, and left the hum in."""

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

    def trial_frame(self, extractor: Extractor | None = None) -> Array:
        """A frame of its features from noise, which has the shape of every other."""
        layout, hops = self.layout, self.window_hops
        noise = np.random.default_rng(0).normal(0, 10, (hops, len(layout.ch_names), layout.hop))
        return np.asarray(
            (extractor or self.settings.features.extractor(layout)).frames(noise, [hops - 1])[0]
        )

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
    shift: Array | None = None
    """How the features of the sitting that it is meant for lie from those that the classifier knows."""
    aligns: bool = False
    """It learns a new stream's reference in seconds, and not in minutes."""

    def covariance(self) -> Array | None:
        """That of its channels in training, if its features tell it and the channels are electrodes."""
        settings = self.placed.settings
        if settings.signal.reference not in ("monopolar", "average"):
            return None
        try:
            return settings.features.mean_covariance(self.features, self.placed.layout)
        except np.linalg.LinAlgError:
            return None


def known_to(members: Sequence[FittedMember]) -> Known:
    """What these members have learnt to do with. A model of format 1 does not say, but may show it."""
    named = members[0].placed.bridged
    bridged, quiet = list(named or ()), []
    for member in members:
        if (covariance := member.covariance()) is not None:
            names, power = member.placed.montage.outputs, covariance.diagonal()
            quiet = [name for name, own in zip(names, power, strict=True) if own < QUIET**2]
            if named is None:
                close = np.triu(differences(covariance) < NEARLY * bridge_limits(power), 1)
                bridged = [(names[one], names[other]) for one, other in np.argwhere(close)]
            break
    # Such a model was trained with its hum left in, and gets the hum that it knows unless that is strong.
    return Known(bridged, quiet, STRONG if named is None else NOTICEABLE)
