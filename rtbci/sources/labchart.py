"""A PowerLab, through the COM server of a running LabChart 8. It reads, and never operates LabChart."""

from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

import numpy as np

from rtbci.signals.errors import RtbciError
from rtbci.signals.lsl import now
from rtbci.signals.settings import build
from rtbci.signals.stream import Array
from rtbci.sources.amplifier import open_amplifier
from rtbci.sources.base import Source
from rtbci.sources.device import PATIENCE, Block, Channel, Header, poll
from rtbci.sources.stamps import ArrivalClock
from rtbci.sources.wiring import AmplifierSettings

T = TypeVar("T")

_POLL = 0.01
_AS_DOUBLES = 1
_ADVICE = "Open the document in LabChart 8 on this computer and press Start."


def open_labchart(target: str, options: Mapping[str, Any]) -> Source:
    settings = build(AmplifierSettings, options, "the LabChart source")
    if target:
        raise RtbciError(f"LabChart's active document is read, so nothing follows the colon; got {target!r}.")
    return open_amplifier(LabChart, settings)


class LabChart:
    """One block of sampling. The next may have other units or another rate, and is a new connection."""

    patience = PATIENCE

    def __init__(self) -> None:
        try:
            import pythoncom
            import win32com.client
        except ImportError as error:
            raise RtbciError(
                "Reading LabChart needs Windows and pywin32 (the extra 'powerlab'). To decode on another "
                "system, run 'rtbci bridge --source powerlab --network' on LabChart's computer."
            ) from error
        self._com_error = pythoncom.com_error
        # Only the thread that got a COM object may use it, but a source is opened on one and read on another.
        self._thread = ThreadPoolExecutor(1, "labchart", pythoncom.CoInitialize)
        self._document: Any = None
        try:
            self.header = self._call(
                lambda: self._attach(win32com.client.GetActiveObject("ADIChart.Application"))
            )
        except OSError as error:
            self.close()
            raise RtbciError(f"Cannot read from LabChart ({error}). {_ADVICE}") from error
        self._clock = ArrivalClock(self.header.sfreq)

    def read(self, timeout: float) -> Block | None:
        values = self._call(lambda: self._fetch(timeout), timeout)
        return None if values is None else Block(values, self._clock(len(values), now()))

    def close(self) -> None:
        self._thread.submit(setattr, self, "_document", None)
        self._thread.shutdown(wait=False)

    def _call(self, job: Callable[[], T], timeout: float = 0.0) -> T:
        try:
            return self._thread.submit(job).result(timeout + PATIENCE)
        except self._com_error as error:
            raise ConnectionError(f"COM says {error}") from error
        except TimeoutError:
            raise TimeoutError("it does not answer") from None

    def _attach(self, application: Any) -> Header:
        self._document = document = application.ActiveDocument
        if document is None or not document.IsSampling:
            raise ConnectionError("it has no document" if document is None else "it is not sampling")
        self._record, self._block = document.SamplingRecord, document.NumberOfRecords
        # Samples are fetched by a block number from 1. Whether lengths and rates count from 0 is disputed.
        self._index = self._block if self._has_length(self._block) else self._block - 1
        period = document.GetRecordSecsPerTick(self._index)
        if not period > 0:
            raise ConnectionError(f"it reports {period!r} s between samples")
        self._ticks = document.GetRecordLength(self._index)
        recent = min(self._ticks, round(1 / period))
        self._active, channels = [], []
        for number in range(1, document.NumberOfChannels + 1):
            is_on = not recent or np.isfinite(self._samples(number, self._ticks - recent, recent)).any()
            name, unit = document.GetChannelName(number), document.GetUnits(number, self._block)
            channels.append(Channel((name or "").strip(), (unit or "").strip(), "" if is_on else "unused"))
            self._active.append(bool(is_on))
        return Header("LabChart", round(1 / period, 6), tuple(channels))

    def _has_length(self, index: int) -> bool:
        try:
            return bool(self._document.GetRecordLength(index) > 0)
        except self._com_error:
            return False

    def _fetch(self, timeout: float) -> Array | None:
        document = self._document
        count = poll(lambda: max(0, document.GetRecordLength(self._index) - self._ticks), timeout, _POLL)
        if not count:
            if not document.IsSampling or document.SamplingRecord != self._record:
                raise ConnectionError("its block of sampling has ended")
            return None
        values = np.full((count, len(self._active)), np.nan)
        for column in np.flatnonzero(self._active).tolist():
            values[:, column] = self._samples(column + 1, self._ticks, count)
        self._ticks += count
        return values

    def _samples(self, channel: int, after: int, count: int) -> Array:
        """Exactly `count` ticks, with NaN for those that LabChart lacks."""
        answer = self._document.GetChannelData(_AS_DOUBLES, channel, self._block, after + 1, count)
        given = np.array(() if answer is None else answer, dtype=float).ravel()[:count]
        return np.concatenate((given, np.full(count - len(given), np.nan)))
