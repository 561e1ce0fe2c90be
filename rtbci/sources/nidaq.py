"""An analog amplifier, such as a Grass, wired to a National Instruments DAQ."""

import contextlib
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from rtbci.signals.errors import RtbciError
from rtbci.signals.lsl import now
from rtbci.signals.settings import build, require
from rtbci.signals.stream import MAX_SFREQ
from rtbci.sources.amplifier import open_amplifier
from rtbci.sources.base import Source
from rtbci.sources.device import PATIENCE, Block, Channel, Header, poll
from rtbci.sources.stamps import ArrivalClock
from rtbci.sources.wiring import AmplifierSettings

_POLL = 0.004
_BUFFER_SECONDS = 10


@dataclass(frozen=True)
class DaqSettings(AmplifierSettings):
    sfreq: float = 500.0
    terminal: Literal["default", "rse", "nrse", "diff"] = "default"
    rail_volts: float = 10.0
    """Also selects the card's input range."""

    def __post_init__(self) -> None:
        super().__post_init__()
        require(1 <= self.sfreq <= MAX_SFREQ, "sfreq", f"1 to {MAX_SFREQ:g} Hz", self.sfreq)
        if self.gain is None:
            raise RtbciError(
                "The amplifier's gain is in no signal. Read it off its panel, and add ',gain=10000'."
            )


def open_nidaq(target: str, options: Mapping[str, Any]) -> Source:
    settings = build(DaqSettings, options, "the NI-DAQ source")
    if not target.strip():
        raise RtbciError("Expected the card's inputs after the colon, such as ':Dev1/ai0:2'.")
    return open_amplifier(lambda: Daq(target.strip(), settings), settings, retry=1.0)


class Daq:
    """One continuous task on the card's own sample clock."""

    patience = PATIENCE

    def __init__(self, inputs: str, settings: DaqSettings) -> None:
        try:
            import nidaqmx
            from nidaqmx.constants import AcquisitionType, TerminalConfiguration
        except ImportError as error:
            raise RtbciError(
                "Reading an NI card needs nidaqmx (the extra 'nidaq') and NI's driver."
            ) from error
        self._error = nidaqmx.errors.Error
        self._task: Any = None
        try:
            self._task = task = nidaqmx.Task()
            task.ai_channels.add_ai_voltage_chan(
                inputs,
                terminal_config=TerminalConfiguration[settings.terminal.upper()],
                min_val=-settings.rail_volts,
                max_val=settings.rail_volts,
            )
            task.timing.cfg_samp_clk_timing(
                settings.sfreq,
                sample_mode=AcquisitionType.CONTINUOUS,
                samps_per_chan=round(_BUFFER_SECONDS * settings.sfreq),
            )
            # The card divides its own clock, and so may not meet the rate that was asked for.
            sfreq = task.timing.samp_clk_rate
            self.header = Header(f"NI-DAQ {inputs}", sfreq, (Channel(unit="V"),) * task.number_of_channels)
            task.start()
        except self._error as error:
            self.close()
            raise RtbciError(
                f"NI-DAQmx cannot read {inputs}: {_first_line(error)} Check its name in NI MAX."
            ) from error
        self._clock = ArrivalClock(sfreq)

    def read(self, timeout: float) -> Block | None:
        try:
            count = poll(lambda: self._task.in_stream.avail_samp_per_chan, timeout, _POLL)
            if not count:
                return None
            values = np.reshape(self._task.read(count), (-1, count)).T
        except self._error as error:
            raise ConnectionError(_first_line(error)) from error
        return Block(values, self._clock(count, now()))

    def close(self) -> None:
        task, self._task = self._task, None
        if task is not None:
            with contextlib.suppress(self._error):
                task.close()


def _first_line(error: Exception) -> str:
    return str(error).strip().partition("\n")[0]
