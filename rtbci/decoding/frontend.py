"""From a stream as it arrives to checked hops of the model's channels at the model's rate."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from rtbci.dsp.quality import Known, QualityCheck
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
    settling: bool = False
    """Though nothing is wrong, no window may hold this hop or reach back beyond it."""


class FrontEnd:
    """Picks channels by name, cuts hops, mends and checks them, and resamples them."""

    def __init__(self, stream: StreamInfo, layout: Layout, known: Known | None = None) -> None:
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
        rails = stream.rails and [stream.rails[row] for row in self.rows]
        self._check = QualityCheck(layout.ch_names, stream.sfreq, rails, known)

    def reset(self) -> None:
        self._cutter.reset()
        self._check.reset()
        if self._resampler:
            self._resampler.reset()

    def prepare(self) -> None:
        self._check.prepare()

    def push(self, samples: Array) -> Iterator[Hop]:
        """Take all of the stream's channels × samples, and yield the hops that they complete."""
        if samples.ndim != 2 or len(samples) != self._n_channels:
            raise RtbciError(f"Expected {self._n_channels} channels × samples, got shape {samples.shape}.")
        for sample, raw in self._cutter.push(samples[self.rows]):
            data, faults, settling = self._check(raw)
            if self._resampler:
                data = self._resampler(data, self._hop)
                if faults or settling:
                    self._resampler.forget()
            yield Hop(sample, data, self._check.describe(faults), settling)
