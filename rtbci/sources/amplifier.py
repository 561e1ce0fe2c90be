"""From a driver's raw blocks to chunks of named EEG in µV, with markers and gaps. The same for every make."""

import logging
from collections import deque
from collections.abc import Callable

import numpy as np

from rtbci.signals.channel_kinds import counts_up
from rtbci.signals.lsl import now
from rtbci.signals.stream import SAMPLE_TYPE, Array, Chunk, Marker
from rtbci.sources.base import Reconnecting, Source
from rtbci.sources.counter import LossCounter
from rtbci.sources.device import Block, Device
from rtbci.sources.markers import Echoes, Triggers
from rtbci.sources.stamps import SenderStamps
from rtbci.sources.timekeeping import Timekeeper
from rtbci.sources.wiring import AmplifierSettings, wire

log = logging.getLogger(__name__)

_FIRST_SAMPLES = 32


def open_amplifier(connect: Callable[[], Device], settings: AmplifierSettings, retry: float = 0.25) -> Source:
    """The source for a driver, which `connect` opens now and whenever it is lost."""
    return Reconnecting(Amplifier(connect(), settings), lambda: Amplifier(connect(), settings), retry)


class Amplifier:
    """Owns `device`, and closes it if its channels cannot be understood."""

    waits, connected = False, True

    def __init__(self, device: Device, settings: AmplifierSettings, clock: Callable[[], float] = now) -> None:
        try:
            self._wiring = wiring = wire(device.header, settings)
        except BaseException:
            device.close()
            raise
        self.info = wiring.info
        self._device, self._clock = device, clock
        self._scale = None if (wiring.scale == 1).all() else wiring.scale[:, np.newaxis]
        self._triggers = {row: Triggers(settings.trigger_mask) for row in wiring.triggers}
        self._echoes, self._losses = Echoes(), LossCounter()
        self._stamps = SenderStamps(self.info, device.header.began, settings.stamps == "use")
        self._timekeeper = Timekeeper(self.info, clock())
        self._ready: deque[Chunk] = deque()
        self._first: Array | None = np.empty((len(wiring.rows), 0))

    def read(self, timeout: float) -> Chunk | None:
        if not self._ready:
            block = self._device.read(timeout)
            if block is not None:
                self._convert(block, self._clock())
            elif self._timekeeper.silence(self._clock()) > self._device.patience:
                raise TimeoutError(f"no samples for {self._device.patience:g} s")
        return self._ready.popleft() if self._ready else None

    def close(self) -> None:
        self._device.close()

    @np.errstate(invalid="ignore", over="ignore")  # what is no number is the quality check's to report
    def _convert(self, block: Block, arrival: float) -> None:
        wiring, channels = self._wiring, block.values.T
        data = channels[wiring.rows]
        if self._first is not None:
            self._look_for_counter(np.hstack((self._first, data[:, :_FIRST_SAMPLES])))
        data = (data if self._scale is None else data * self._scale).astype(SAMPLE_TYPE, copy=False)
        if wiring.validity is not None:
            data[:, channels[wiring.validity] == 0] = np.nan
        times, clock_set = self._stamps(block.times, arrival)
        counts = block.counter if wiring.counter is None else channels[wiring.counter]
        missing = counted if counts is not None and (counted := self._losses(counts)).any() else None
        if clock_set and missing is None:
            missing = np.r_[np.nan, np.zeros(len(times) - 1)]
        markers = self._markers(block, times) if block.markers or self._triggers else ()
        self._ready.extend(self._timekeeper.chunks(data, times, block.times, missing, markers, arrival))

    def _markers(self, block: Block, times: Array) -> tuple[Marker, ...]:
        found = [(-1, marker) for marker in block.markers]
        for row, triggers in self._triggers.items():
            found += [(row, marker) for marker in triggers(block.values[:, row], times)]
        return tuple(marker for way, marker in found if self._echoes.is_new(way, marker))

    def _look_for_counter(self, first: Array) -> None:
        """Some programs put a counter in the place of a channel, and leave its name."""
        self._first = first if first.shape[1] < _FIRST_SAMPLES else None
        for name, values in zip(self.info.ch_names, first, strict=True):
            if self._first is None and counts_up(values):
                advice = f"If it is a sample counter, add ',counter={name}' after the source."
                log.warning(
                    "Channel %s of %s counts up, which EEG does not. %s", name, self.info.name, advice
                )
                return
