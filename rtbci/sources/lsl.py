"""EEG from the Lab Streaming Layer."""

import logging
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from rtbci.signals import lsl
from rtbci.signals.channels import normalise_all
from rtbci.signals.errors import RtbciError, listing
from rtbci.signals.settings import build
from rtbci.signals.stream import SAMPLE_TYPE, STALE_AFTER, Chunk, StreamInfo
from rtbci.signals.units import microvolts_per
from rtbci.sources.base import Reconnecting, Source
from rtbci.sources.lsl_markers import MarkerInlets
from rtbci.sources.stamps import StampCheck

log = logging.getLogger(__name__)

_SEARCH = 3.0
_TWIN_SEARCH = 0.15
_ANSWER = 3.0
_QUEUE_SECONDS = 60


@dataclass(frozen=True)
class LslSettings:
    source_id: str | None = None
    """Tells apart streams of the same name."""
    channels: tuple[str, ...] | None = None
    unit: str | None = None
    markers: str | None = None
    """The one marker stream to follow; by default, all."""
    burst: float = STALE_AFTER


def open_lsl(target: str, options: Mapping[str, str]) -> Source:
    settings = build(LslSettings, options, "the LSL source")
    return Reconnecting(lambda: LslSource(find_stream(target, settings.source_id), settings))


def list_streams(seconds: float = 1.0) -> list[Any]:
    """Every LSL stream in reach, as pylsl describes it."""
    return sorted(lsl.library().resolve_streams(seconds), key=lambda stream: stream.name())


def find_stream(name: str, source_id: str | None = None) -> Any:
    """The one stream called `name`, or without a name the one EEG stream."""
    query = f"name={lsl.xpath_text(name)}" if name else "(type='EEG' or type='eeg')"
    if source_id:
        query += f" and source_id={lsl.xpath_text(source_id)}"
    resolve = lsl.library().resolve_bypred
    # The first answer ends a search, so a second, short one looks for a namesake.
    found = resolve(query, 1, _SEARCH)
    found = found and max(found, resolve(query, 2, _TWIN_SEARCH), key=len)
    wanted = f"named {name!r}" if name else "of type EEG"
    if not found:
        raise RtbciError(
            f"No LSL stream {wanted}. Streams found: {listing(s.name() for s in list_streams(0.3))}. "
            "Start the amplifier's LSL program or 'rtbci replay'; for another machine, pass --network."
        )
    if len(found) > 1:
        twins = listing(f"{s.name()} (source_id={s.source_id()}, on {s.hostname()})" for s in found)
        raise RtbciError(
            f"Expected one LSL stream {wanted}, found {len(found)}: {twins}. "
            "Stop the others, or choose with 'lsl:NAME,source_id=ID'."
        )
    return found[0]


class LslSource:
    """One connection to one stream. Its stamps are put on the local clock, and never dejittered."""

    waits = False

    def __init__(self, stream: Any, settings: LslSettings) -> None:
        self._pylsl = pylsl = lsl.library()
        if stream.channel_format() == pylsl.cf_string or not stream.nominal_srate():
            raise RtbciError(
                f"The LSL stream {stream.name()!r} carries markers, not EEG. See 'rtbci devices'."
            )
        # liblsl's own recovery would hide a dead sender, and not notice one that returns with another rate.
        self._inlet = pylsl.StreamInlet(stream, max_buflen=_QUEUE_SECONDS, recover=False, as_numpy=True)
        try:
            self.info, self._rows, self._scale = _describe(self._inlet.info(_ANSWER), settings)
            self._offset = self._inlet.time_correction(_ANSWER)
            self._inlet.open_stream(_ANSWER)
        except (pylsl.util.TimeoutError, pylsl.util.LostError) as error:
            raise RtbciError(f"The LSL stream {stream.name()!r} does not answer. Restart it.") from error
        self._most = max(1024, round(self.info.sfreq))
        self._stamps = StampCheck(self.info)
        self._markers = MarkerInlets(settings.markers)
        self._corrected = lsl.now()

    def read(self, timeout: float) -> Chunk | None:
        try:
            if lsl.now() - self._corrected > 1:
                self._corrected = lsl.now()
                self._offset = self._inlet.time_correction(0.0)
            samples, stamps = self._inlet.pull_chunk(timeout, self._most, min_samples=1)
        except self._pylsl.util.TimeoutError:
            return None
        except self._pylsl.util.LostError as error:
            raise ConnectionError("the sender has gone") from error
        if not len(stamps):
            return None
        data = (samples.T[self._rows] * self._scale).astype(SAMPLE_TYPE)
        times, gap, lost = self._stamps(stamps + self._offset, lsl.now())
        return Chunk(self.info, data, times, self._markers.take(), gap, lost)

    def close(self) -> None:
        self._markers.close()
        self._inlet.close_stream()


def _describe(stream: Any, settings: LslSettings) -> tuple[StreamInfo, Any, Any]:
    """The stream's EEG, the rows that hold it and their factors to µV."""
    name, count = stream.name(), stream.channel_count()
    entries = []
    channel = stream.desc().child("channels").child("channel")
    while not channel.empty():
        entries.append({key: channel.child_value(key).strip() for key in ("label", "unit", "type")})
        channel = channel.next_sibling("channel")
    if len(entries) != count:
        entries = [{"label": "", "unit": "", "type": ""}] * count
    labels = settings.channels or [entry["label"] for entry in entries]
    if len(labels) != count or not all(labels):
        raise RtbciError(
            f"The LSL stream {name!r} needs a name for each of its {count} channels. "
            f"Give them in order, such as 'lsl:{name},channels=C3+Cz+C4'."
        )
    rows = [index for index, entry in enumerate(entries) if entry["type"].lower() in ("", "eeg")]
    units = [settings.unit or entries[row]["unit"] for row in rows]
    scales = [microvolts_per(unit) for unit in units]
    if None in scales or not rows:
        raise RtbciError(
            f"Expected a unit of voltage for the EEG of the LSL stream {name!r}, got "
            f"{listing(sorted(set(filter(None, units))))}. Give it, such as 'lsl:{name},unit=uV'."
        )
    names = normalise_all([labels[row] for row in rows])
    info = StreamInfo(name, stream.nominal_srate(), names, burst=settings.burst)
    return info, np.array(rows), np.array(scales)[:, np.newaxis]
