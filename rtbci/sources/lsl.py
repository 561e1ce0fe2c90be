"""EEG from the Lab Streaming Layer."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from rtbci.signals import lsl
from rtbci.signals.errors import RtbciError, listing
from rtbci.signals.settings import build
from rtbci.signals.stream import StreamInfo
from rtbci.sources.amplifier import Amplifier
from rtbci.sources.base import Reconnecting, Source
from rtbci.sources.device import PATIENCE, Block
from rtbci.sources.lsl_clock import SenderClock
from rtbci.sources.lsl_description import read_header
from rtbci.sources.lsl_markers import MarkerInlets
from rtbci.sources.lsl_search import Match, is_sampled, survey, text
from rtbci.sources.profiles import fitting_profile
from rtbci.sources.wiring import AmplifierSettings

AWAITED = 5.0
"""Seconds for which a stream is awaited, enough for a sender that was started at the same moment."""
_ANSWER = 3.0
_QUEUE_SECONDS = 60
_MOST_VALUES = 2**20


@dataclass(frozen=True)
class LslSettings(AmplifierSettings):
    match: Match | None = None
    """How a profile finds its stream when no name is given."""
    source_id: str | None = None
    """Tells apart streams of the same name."""
    markers: str | None = None
    """The one marker stream to follow; by default, all."""
    scale_field: str | None = None


def open_lsl(target: str, options: Mapping[str, Any]) -> Source:
    settings = build(LslSettings, options, "the LSL source")
    resolver, stream = _find(target.strip(), settings, AWAITED)
    name = text(stream.name)
    device = LslDevice(resolver, stream, settings)
    try:
        first = Amplifier(device, settings)
    except RtbciError as error:
        if settings.match is None and (advice := _suggestion(stream)):
            raise RtbciError(f"{error}{advice}") from None
        raise
    known = _Known(text(stream.type), text(stream.source_id))
    # Only a stream of the same name and type will do from now on: any other could be another person's.
    return Reconnecting(
        first, lambda: Amplifier(LslDevice(*_find(name, settings, 0, known), settings), settings), 0
    )


def _suggestion(stream: Any) -> str:
    profile = fitting_profile(stream)
    return f" The profile '{profile.name}:{text(stream.name)}' may fit this stream." if profile else ""


class _Known(NamedTuple):
    """What tells a stream that was open from its namesakes."""

    type: str
    source_id: str


def _find(name: str, settings: LslSettings, seconds: float, known: _Known | None = None) -> tuple[Any, Any]:
    """The one stream called `name`, or without a name the one that fits, with the resolver that found it."""
    match = settings.match or Match(type="EEG")
    for _ in range(max(1, round(seconds / lsl.SEARCH))):
        resolver = survey()
        streams = resolver.results()
        found = [
            stream
            for stream in streams
            if (text(stream.name) == name and is_sampled(stream) if name else match.fits(stream))
            and not match.excepts(stream)
            and settings.source_id in (None, text(stream.source_id))
            and (known is None or known.type == text(stream.type))
        ]
        if found:
            break
    if known:
        found = [stream for stream in found if text(stream.source_id) == known.source_id] or found
    found = [stream for stream in found if match.fits(stream)] or found
    if len(found) == 1:
        return resolver, found[0]
    wanted = f"named {name!r}" if name else str(match)
    wanted += f" of type {known.type!r}" if known else ""
    wanted += f" with source_id {settings.source_id!r}" if settings.source_id else ""
    if found:
        twins = sorted(
            f"{text(s.name)} (source_id={text(s.source_id)}, on {text(s.hostname)})" for s in found
        )
        raise RtbciError(
            f"Expected one LSL stream {wanted}, found {len(found)}: {listing(twins)}. "
            "Stop the others, or choose one by ':NAME' or ',source_id=ID' after the source."
        )
    for stream in streams:
        if match.excepts(stream) and is_sampled(stream) and name in ("", text(stream.name)):
            raise RtbciError(
                f"The LSL stream {text(stream.name)!r} has the source id {text(stream.source_id)!r}, so it "
                f"comes from another amplifier than this profile describes.{_suggestion(stream)}"
            )
    if any(text(stream.name) == name and not is_sampled(stream) for stream in streams):
        raise RtbciError(
            f"The LSL stream {name!r} has text or no regular rate, so it carries markers and not EEG. "
            "See 'rtbci devices'."
        )
    raise RtbciError(
        f"No LSL stream {wanted}. Streams found: {listing(sorted(text(s.name) for s in streams))}. "
        "Start the amplifier's LSL program or 'rtbci replay'; for another machine, pass --network."
    )


class LslDevice:
    """One connection to one stream. Its stamps are put on the local clock, and never dejittered."""

    def __init__(self, resolver: Any, stream: Any, settings: LslSettings) -> None:
        pylsl = lsl.library()
        self._errors = pylsl.util
        # Refuse an absurd rate or width before liblsl sets memory aside for it.
        StreamInfo(text(stream.name), stream.nominal_srate(), ("",) * stream.channel_count())
        # liblsl's own recovery would hide a dead sender, and not notice one that returns with another rate.
        self._inlet = pylsl.StreamInlet(stream, max_buflen=_QUEUE_SECONDS, recover=False, as_numpy=True)
        self._clock = SenderClock(stream, self._inlet)
        self._markers = MarkerInlets(resolver, stream, settings.markers)
        try:
            description = self._inlet.info(_ANSWER)
            began = description.created_at() + self._clock.offset(_ANSWER)
            self._inlet.open_stream(_ANSWER)
        except (self._errors.TimeoutError, self._errors.LostError) as error:
            self.close()
            raise RtbciError(
                f"The LSL stream {text(stream.name)!r} does not answer. Restart it, and check the firewall."
            ) from error
        self.header = replace(read_header(description, settings.scale_field), began=began)
        # A local sender cannot vanish unnoticed, as one behind a pulled cable does.
        self.patience = math.inf if self._clock.is_local else PATIENCE
        width = stream.channel_count()
        self._buffer = np.empty((_MOST_VALUES // max(width, 256), width), self._inlet.np_dtype)

    def read(self, timeout: float) -> Block | None:
        try:
            offset = self._clock.offset()
            values, stamps = self._inlet.pull_chunk(timeout, len(self._buffer), self._buffer, min_samples=1)
        except self._errors.LostError as error:
            raise ConnectionError("the sender has gone") from error
        return Block(values, stamps + offset, self._markers.take()) if len(stamps) else None

    def close(self) -> None:
        self._markers.close()
        self._inlet.close_stream()
