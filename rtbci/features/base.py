"""What every feature provides."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Protocol

import numpy as np

from rtbci.dsp.windows import SlidingWindow, hop_samples
from rtbci.signals.learning import Parameters, Targets
from rtbci.signals.settings import require
from rtbci.signals.stream import Array

MAX_WINDOW = 30.0


@dataclass(frozen=True)
class Layout:
    """The signal that a feature receives."""

    sfreq: float
    ch_names: tuple[str, ...]

    @property
    def hop(self) -> int:
        return hop_samples(self.sfreq)

    def hops(self, seconds: float) -> int:
        """The whole number of hops nearest to `seconds`, at least one."""
        return max(1, round(seconds * self.sfreq / self.hop))


class Extractor(Protocol):
    """The part of a feature that follows the stream and needs no training."""

    def push(self, hop: Array) -> None:
        """Take the next hop, channels × samples. Keep it cheap: training asks for few of the frames."""

    def frame(self) -> Array:
        """Describe the newest window. Called only once `window` seconds have been pushed."""

    def reset(self) -> None: ...

    def prepare(self) -> None:
        """Do now what the next hop would else do first. It must change no frame."""
        return

    def frames(self, hops: Array, wanted: Sequence[int]) -> Array:
        """Push hops × channels × samples, and stack the frames at the rising indexes `wanted`."""
        frames, places = [], set(wanted)
        for index, hop in enumerate(hops):
            self.push(hop)
            if index in places:
                frames.append(self.frame())
        return np.array(frames)


@dataclass(frozen=True)
class Features(ABC):
    """The settings of a feature, read from a recipe. Frames come from its extractor, and become vectors."""

    window: float = 2.0

    def __post_init__(self) -> None:
        require(0.1 <= self.window <= MAX_WINDOW, "window", f"0.1 to {MAX_WINDOW:g} s", self.window)

    @abstractmethod
    def extractor(self, layout: Layout) -> Extractor: ...

    def fit(self, frames: Array, targets: Targets, layout: Layout) -> Parameters:
        """Learn what `transform` needs from frames stacked along the first axis."""
        return {}

    def transform(self, parameters: Parameters, frames: Array) -> Array:
        """Turn frames stacked along the first axis into frames × features."""
        return frames.reshape(len(frames), -1)

    def joins(self, parameters: Parameters) -> Hashable | None:
        """Fitted features that give the same answer, other than None, can be `joined`."""
        return None

    def joined(
        self, layout: Layout, fitted: Sequence[tuple["Features", Parameters]]
    ) -> tuple[Extractor, Callable[[Array], Array]]:
        """For decoding: one extractor and its `transform`, which give all their vectors end to end.

        This is the first of them. A hop's work is mostly the overhead of small calls, which they then share.
        """
        return self.extractor(layout), partial(self.transform, fitted[0][1])

    def mirror(self, layout: Layout) -> Array | None:
        """The order that the features would have with the head's sides exchanged, if that is known."""
        return None

    def denoise(self, layout: Layout, differences: Array) -> Array:
        """Keep what is likely to be real in differences between classes' means, (..., features)."""
        return differences

    def gain_direction(self, layout: Layout) -> Array | None:
        """What the features gain when the signal's power rises by a factor of e, if that is a constant."""
        return None

    def mean_covariance(self, parameters: Parameters, layout: Layout) -> Array | None:
        """The channels' covariance in training, in a band of the rhythms, if `parameters` tell it."""
        return None

    def ignoring(self, parameters: Parameters, spoilt: Array) -> Parameters | None:
        """Parameters under which the features are blind to the patterns `spoilt`, channels × patterns.

        None if these features cannot be.
        """
        return None

    def spread(self, parameters: Parameters, sums: Array) -> Array:
        """The relative spread of noise in each weighted sum of the features, sums × features."""
        return np.asarray(np.linalg.norm(sums, axis=-1))

    def describe(self, parameters: Parameters, layout: Layout) -> list[str]:
        """What the operator should know about what was learnt, such as the bands chosen."""
        return []


class WindowExtractor(Extractor):
    """An extractor for features that are a function of the raw window, channels × samples."""

    def __init__(self, layout: Layout, seconds: float, function: Callable[[Array], Array]) -> None:
        self._window = SlidingWindow(layout.hops(seconds) * layout.hop)
        self._function = function

    def push(self, hop: Array) -> None:
        self._newest = self._window.push(hop)

    def frame(self) -> Array:
        return self._function(self._newest)

    def reset(self) -> None:
        self._window.reset()
