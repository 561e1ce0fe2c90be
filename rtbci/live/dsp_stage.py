"""What the DSP thread does with each chunk: follow the stream's changes and gaps, and decode."""

from collections.abc import Callable, Iterator

import numpy as np

from rtbci.decoding.decoder import Decoder
from rtbci.decoding.model import Model
from rtbci.dsp.windows import hop_samples
from rtbci.live.events import Restarted, Samples
from rtbci.live.unit_check import UnitCheck
from rtbci.signals.channels import pick
from rtbci.signals.commands import Decision
from rtbci.signals.stream import StreamInfo

BACKLOG = 5.0
"""Seconds of backlog that are decoded, beyond one window. More would only put off the next command."""
_PIECE = 0.5
"""A backlog is decoded in pieces of so many seconds, so that it is not taken for a hung decoder."""


def decoder_for(model: Model, info: StreamInfo) -> Decoder:
    """A decoder for this stream, or an error that names the stream and what it lacks."""
    pick(model.ch_names, info.ch_names, info.name)
    return Decoder(model, info.sfreq, info.ch_names, rails=info.rails)


class DspStage:
    """Has no thread or clock. `announce` hears whenever the decoder's window starts empty."""

    def __init__(self, model: Model | None, announce: Callable[[Restarted], None]) -> None:
        self.model = model
        self._announce = announce
        self._info: StreamInfo | None = None
        self._decoder: Decoder | None = None
        self._origin = 0
        """The sample of the session at which the window last started."""
        self._next: int | None = None
        """The sample that follows on from those in the window."""
        self._unit = UnitCheck()

    def renew(self, model: Model | None) -> None:
        """Start at the next chunk with this model, and nothing learnt."""
        self.model, self._info = model, None

    def process(self, samples: Samples, now: float | None) -> Iterator[tuple[Decision, float]]:
        """Yield each decision with the time of its newest sample. Without `now`, no sample is too old."""
        chunk = samples.chunk
        info, times = chunk.info, chunk.times
        if info != self._info:
            self._follow(info)
        skip = 0
        if self.model and chunk.true_rate is not None:
            return
        if self.model and now is not None and times[0] < (oldest := now - BACKLOG - self.model.warm_seconds):
            if times[-1] < oldest:
                return
            skip = int(np.argmax(times >= oldest))
            # Hops then end where the amplifier's blocks do, and need not wait for the next block.
            skip += (len(times) - skip) % hop_samples(info.sfreq)
        if chunk.gap or samples.first + skip != self._next:
            self._origin = samples.first + skip
            self._announce(Restarted(self._origin, self.model))
            if self._decoder:
                self._decoder.empty_window()
        self._next = samples.first + len(times)
        if self._decoder is None or self.model is None:
            return
        if not self._unit.done:
            self._unit.push(chunk.data[pick(self.model.ch_names, info.ch_names)], info)
        size = max(1, round(_PIECE * info.sfreq))
        for start in range(skip, len(times), size):
            for decision in self._decoder.push(chunk.data[:, start : start + size]):
                yield decision, float(times[self._origin + decision.sample - samples.first])

    def prepare(self) -> None:
        if self._decoder:
            self._decoder.prepare()

    def _follow(self, info: StreamInfo) -> None:
        """What was learnt of a signal outlasts its amplifier's restart, and is no use for another's."""
        if self._decoder and self._info and self._info.origin == info.origin:
            self._decoder.empty_window(info)
        else:
            self._decoder = decoder_for(self.model, info) if self.model else None
        self._info, self._unit, self._next = info, UnitCheck(), None
