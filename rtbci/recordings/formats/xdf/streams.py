"""The streams of an XDF file, read by pyxdf and brought onto the recorder's clock."""

import gzip
import io
import logging
import re
import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from rtbci.recordings.contents import damaged
from rtbci.recordings.formats.xdf.chunks import MAGIC, sound_chunks
from rtbci.signals.errors import RtbciError
from rtbci.signals.stream import Array

MAX_BYTES = 4_000_000_000
_HEADER_BYTES = 1024


@dataclass(frozen=True)
class Stream:
    name: str
    type: str
    sfreq: float
    channels: list[Any]
    """The header's element for each channel; None where it has none."""
    desc: Any
    stamps: Array
    values: Any
    """Samples × channels: an array, or lists of text."""
    begun: str = ""
    """The date and time at which the file was begun, if its header has them."""

    @property
    def is_text(self) -> bool:
        return isinstance(self.values, list)


def children(element: Any, *tags: str) -> list[Any]:
    """The elements at a path of tags in pyxdf's rendering of XML."""
    found = [element]
    for tag in tags:
        found = found[0].get(tag, []) if found and isinstance(found[0], dict) else []
    return found


def text_of(element: Any, *tags: str) -> str:
    """The text at a path of tags; empty if there is none."""
    found = children(element, *tags)
    return found[0].strip() if found and isinstance(found[0], str) else ""


def load_streams(path: Path) -> tuple[list[Stream], list[str]]:
    """Every stream, with notes on any damage."""
    import pyxdf

    raw = _read_bytes(path)
    if not raw.startswith(MAGIC):
        raise damaged(path, "XDF", "it does not begin with 'XDF:'")
    dated = re.search(rb"<datetime>([ -~]*?)</datetime>", raw[:_HEADER_BYTES])
    begun = dated[1].decode().strip() if dated else ""
    raw, notes = sound_chunks(raw)
    # Its remarks concern the jitter removal, which is done here instead.
    logging.getLogger("pyxdf").setLevel(logging.CRITICAL)
    try:
        loaded, _ = pyxdf.load_xdf(io.BytesIO(raw), dejitter_timestamps=False)
    except Exception as error:  # pyxdf raises whatever its first use of a strange header does
        raise damaged(path, "XDF", error) from error
    return [_stream(entry, begun) for entry in loaded], notes


def _read_bytes(path: Path) -> bytes:
    pieces, size = [], 0
    packed = path.name.lower().endswith((".xdfz", ".gz"))
    with gzip.open(path) if packed else path.open("rb") as file:
        try:
            while piece := file.read1(2**20):
                pieces.append(piece)
                size += len(piece)
                if max(size, path.stat().st_size) > MAX_BYTES:
                    raise RtbciError(f"{path} is above the limit for XDF, {MAX_BYTES:,} bytes. Split it.")
        except (EOFError, zlib.error, gzip.BadGzipFile) as error:
            if not pieces:
                raise damaged(path, "compressed XDF", error) from error
    return b"".join(pieces)


def _stream(entry: dict[str, Any], begun: str) -> Stream:
    info, stamps, values = entry["info"], entry["time_stamps"], entry["time_series"]
    n_channels = int(text_of(info, "channel_count"))
    described = children(info, "desc", "channels", "channel")
    sound = np.isfinite(stamps) & (np.abs(stamps) < 1e15)
    if not sound.all():
        places = np.arange(len(stamps))
        stamps = np.interp(places, places[sound], stamps[sound]) if sound.any() else np.zeros(len(stamps))
    return Stream(
        text_of(info, "name"),
        text_of(info, "type"),
        float(text_of(info, "nominal_srate")),
        (described + [None] * n_channels)[:n_channels],
        next(iter(children(info, "desc")), None),
        stamps,
        values,
        begun,
    )
