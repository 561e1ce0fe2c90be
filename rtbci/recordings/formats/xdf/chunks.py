"""The sound part of an XDF file. pyxdf trusts every length that it reads, so it is given nothing else."""

import struct
from xml.etree import ElementTree

from rtbci.recordings.contents import CUT_SHORT

MAGIC = b"XDF:"
_STREAM_HEADER, _SAMPLES, _CLOCK_OFFSET, _STREAM_FOOTER = 2, 3, 4, 6
_BOUNDARY = bytes.fromhex("43a546dccbf5410fb30ed5467383cbe4")
_VALUE_BYTES = {"int8": 1, "int16": 2, "int32": 4, "int64": 8, "float32": 4, "double64": 8, "string": 0}
_MOST_CHANNELS = 100_000


def sound_chunks(raw: bytes) -> tuple[bytes, list[str]]:
    """The file without its broken chunks, and notes on what was wrong."""
    view, walker = memoryview(raw), _Walker()
    position, skipped, cut = len(MAGIC), 0, False
    while position < len(raw):
        try:
            length, start = _length(view, position)
            if start + length > len(raw) and raw.find(_BOUNDARY, start) < 0:
                cut = True
            elif start + length > len(raw) or length < 2:
                raise ValueError
            walker.take(view[start : start + length], whole=not cut)
            position = start + length
        except (ValueError, LookupError, struct.error, ElementTree.ParseError):
            # Recorders write a boundary every few seconds, for just this purpose.
            boundary = raw.find(_BOUNDARY, position + 1)
            cut, skipped = cut or boundary < 0, skipped + (boundary >= 0)
            position = len(raw) if boundary < 0 else boundary + len(_BOUNDARY)
    notes = [f"It is damaged in {skipped} places, which are left out."] if skipped else []
    if cut or not walker.closed:
        notes.append(CUT_SHORT)
    return b"".join(walker.pieces), notes


class _Walker:
    def __init__(self) -> None:
        self.pieces: list[bytes | memoryview] = [MAGIC]
        self.closed = False
        """Whether the recorder lived to write a footer."""
        self._shapes: dict[int, tuple[int, int]] = {}
        """Channels, and bytes a value (0 for text), of each stream."""

    def take(self, chunk: memoryview, whole: bool) -> None:
        """Keep a chunk, or raise if it is broken. Of one that is not whole, keep the complete samples."""
        (tag,) = struct.unpack_from("<H", chunk)
        if tag not in (_STREAM_HEADER, _SAMPLES, _CLOCK_OFFSET, _STREAM_FOOTER):
            return
        (stream,) = struct.unpack_from("<I", chunk, 2)
        if tag == _STREAM_HEADER:
            self._shapes[stream] = _shape(bytes(chunk[6:]))
        n_channels, size = self._shapes[stream]
        if tag == _SAMPLES:
            count, start = _length(chunk, 6)
            found, stop = _count_samples(chunk, start, count, n_channels, size)
            if whole and (found, stop) != (count, len(chunk)):
                raise ValueError
            head = struct.pack("<BQHIBQ", 8, stop - start + 15, tag, stream, 8, found)
            self.pieces += [head, chunk[start:stop]]
        elif tag == _STREAM_FOOTER:
            self.closed = True
        elif tag == _STREAM_HEADER or len(chunk) == 22:
            self.pieces += [struct.pack("<BQ", 8, len(chunk)), chunk]


def _shape(header: bytes) -> tuple[int, int]:
    info = ElementTree.fromstring(header.decode(errors="replace"))
    n_channels, rate = int(info.findtext("channel_count", "")), float(info.findtext("nominal_srate", ""))
    if info.tag != "info" or not 0 <= n_channels <= _MOST_CHANNELS or not 0 <= rate < 1e9:
        raise ValueError
    return n_channels, _VALUE_BYTES[info.findtext("channel_format", "")]


def _count_samples(chunk: memoryview, start: int, most: int, n_channels: int, size: int) -> tuple[int, int]:
    """How many whole samples follow `start`, and where they end."""
    for count in range(most):
        try:
            stop = start + 1 + {0: 0, 8: 8}[chunk[start]] + n_channels * size
            for _ in range(0 if size else n_channels):
                stop = sum(_length(chunk, stop))
        except (ValueError, LookupError):
            return count, start
        if stop > len(chunk):
            return count, start
        start = stop
    return most, start


def _length(data: memoryview, position: int) -> tuple[int, int]:
    """A number that is preceded by its own size, and the position after it."""
    size = data[position]
    if size not in (1, 4, 8):
        raise ValueError
    return int.from_bytes(data[position + 1 : position + 1 + size], "little"), position + 1 + size
