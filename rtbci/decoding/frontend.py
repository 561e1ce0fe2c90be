"""From a stream as it arrives to checked hops of the model's channels at the model's rate."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from rtbci.dsp.quality import QualityCheck
from rtbci.dsp.resample import Resampler, rate_ratio
from rtbci.dsp.windows import HopCutter
from rtbci.features.base import Layout
from rtbci.signals.channels import pick
from rtbci.signals.errors import RtbciError
from rtbci.signals.stream import Array, StreamInfo

LOWEST_SFREQ = 80.0
"""A slower stream has lost the beta band."""


class Hop(NamedTuple):
    sample: int
    """Index of its last sample in the stream, since the last reset."""
    data: Array
    problem: str
    """What makes `data` useless; empty if it is clean."""


class FrontEnd:
    """Picks channels by name, cuts hops, checks their quality and resamples them."""

    def __init__(self, stream: StreamInfo, layout: Layout) -> None:
        if stream.sfreq < min(layout.sfreq, LOWEST_SFREQ):
            raise RtbciError(
                f"{stream.name} runs at {stream.sfreq:g} Hz, too slow for a model made at "
                f"{layout.sfreq:g} Hz. Set the amplifier to {LOWEST_SFREQ:g} Hz or more."
            )
        self._n_channels = len(stream.ch_names)
        self.rows = np.array(pick(layout.ch_names, stream.ch_names, stream.name))
        ratio = rate_ratio(stream.sfreq, layout.sfreq)
        self._hop = layout.hop
        self._cutter = HopCutter(layout.hop * ratio)
        self._resampler = None if ratio == 1 else Resampler(ratio)
        self._check = QualityCheck(layout.ch_names, stream.rails and [stream.rails[row] for row in self.rows])

    def reset(self) -> None:
        self._cutter.reset()
        self._check.reset()
        if self._resampler:
            self._resampler.reset()

    def push(self, samples: Array) -> Iterator[Hop]:
        """Take all of the stream's channels × samples, and yield the hops that they complete."""
        if samples.ndim != 2 or len(samples) != self._n_channels:
            raise RtbciError(f"Expected {self._n_channels} channels × samples, got shape {samples.shape}.")
        for sample, data in self._cutter.push(samples[self.rows]):
            problem = self._check(data)
            if self._resampler:
                data = self._resampler(np.zeros_like(data) if problem else data, self._hop)
                if problem:
                    self._resampler.forget()
            yield Hop(sample, data, problem)
