"""What the DSP thread does with each chunk: follow the stream's changes, start afresh if told, decode."""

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


def decoder_for(model: Model, info: StreamInfo) -> Decoder:
    """A decoder for this stream, or an error that names the stream and what it lacks."""
    pick(model.ch_names, info.ch_names, info.name)
    return Decoder(model, info.sfreq, info.ch_names, rails=info.rails)


class DspStage:
    """Has no thread or clock. `announce` hears of each fresh start."""

    def __init__(self, model: Model | None, announce: Callable[[Restarted], None]) -> None:
        self.model = model
        self._announce = announce
        self._info: StreamInfo | None = None
        self._decoder: Decoder | None = None
        self._origin = 0
        """The sample of the session at which the decoder last started."""
        self._unit = UnitCheck()

    def renew(self, model: Model | None) -> None:
        """Start afresh at the next chunk, with this model."""
        self.model, self._info = model, None

    def process(self, samples: Samples, afresh: bool, oldest: float) -> Iterator[tuple[Decision, float]]:
        """Yield each decision with the time of its newest sample.

        A fresh start leaves out the samples that were taken before `oldest`.
        """
        chunk = samples.chunk
        info, times = chunk.info, chunk.times
        if info != self._info:
            self._decoder = decoder_for(self.model, info) if self.model else None
            self._info, self._unit, afresh = info, UnitCheck(), True
        skip = 0
        if afresh:
            if skip := int(np.argmax(times >= oldest)):
                # Hops then end where the amplifier's blocks do, and need not wait for the next block.
                skip += (len(times) - skip) % hop_samples(info.sfreq)
            self._origin = samples.first + skip
            self._announce(Restarted(self._origin, self.model))
            if self._decoder:
                self._decoder.empty_window()
        if self._decoder is None or self.model is None:
            return
        if not self._unit.done:
            self._unit.push(chunk.data[pick(self.model.ch_names, info.ch_names)], info)
        for decision in self._decoder.push(chunk.data[:, skip:]):
            yield decision, float(times[self._origin + decision.sample - samples.first])
