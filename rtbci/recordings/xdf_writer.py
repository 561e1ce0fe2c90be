"""Writing XDF a chunk at a time. No library writes it; pyxdf only reads."""

import os
import re
import struct
from collections.abc import Mapping, Sequence
from pathlib import Path
from xml.etree import ElementTree

import numpy as np

from rtbci.signals.errors import RtbciError
from rtbci.signals.files import check_name
from rtbci.signals.stream import Array

_FILE_HEADER, _STREAM_HEADER, _SAMPLES, _CLOCK_OFFSET, _STREAM_FOOTER = 1, 2, 3, 4, 6
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


class XdfWriter:
    """Gathers chunks until `flush`. A write that fails is taken back, so the file always ends on a chunk."""

    def __init__(self, path: Path) -> None:
        check_name(path)
        try:
            self._file = path.open("xb", buffering=0)
        except FileExistsError as error:
            raise RtbciError(
                f"{path} exists, and a recording is never overwritten. Choose a new name."
            ) from error
        except OSError as error:
            raise RtbciError(f"Cannot record to {path}: {error.strerror}.") from error
        self._pending = bytearray(b"XDF:")
        self._written = 0
        self._spans: dict[int, tuple[float, float, int]] = {}
        self._n_streams = 0
        self._chunk(_FILE_HEADER, _xml({"version": "1.0"}))

    @property
    def pending(self) -> int:
        """Bytes not yet on disk."""
        return len(self._pending)

    def add_stream(
        self,
        name: str,
        kind: str,
        channels: Sequence[Mapping[str, object]],
        sfreq: float = 0.0,
        *,
        text: bool = False,
        details: Mapping[str, object] | None = None,
    ) -> int:
        """Declare a stream of float32, or of `text`, and return its number."""
        self._n_streams += 1
        header = {
            "name": name,
            "type": kind,
            "channel_count": len(channels),
            "nominal_srate": repr(float(sfreq)),
            "channel_format": "string" if text else "float32",
            "desc": {"channels": {"channel": list(channels)}, **(details or {})},
        }
        self._chunk(_STREAM_HEADER, struct.pack("<I", self._n_streams) + _xml(header))
        return self._n_streams

    def write_numbers(self, stream: int, times: Array, values: Array) -> None:
        """Add samples × channels."""
        rows = np.empty(len(times), [("size", "u1"), ("time", "<f8"), ("values", "<f4", values.shape[1:])])
        rows["size"], rows["time"], rows["values"] = 8, times, values
        self._samples(stream, float(times[0]), float(times[-1]), len(times), rows.tobytes())

    def write_text(self, stream: int, time: float, values: Sequence[str]) -> None:
        """Add one sample."""
        encoded = [value.encode(errors="replace") for value in values]
        body = b"".join(struct.pack("<BI", 4, len(value)) + value for value in encoded)
        self._samples(stream, time, time, 1, struct.pack("<Bd", 8, time) + body)

    def flush(self) -> None:
        """Hand everything to the system, where it outlives this process. Can be tried again if it fails."""
        try:
            done = 0
            while done < len(self._pending):
                done += self._file.write(self._pending[done:])
        except OSError:
            self._file.truncate(self._written)
            self._file.seek(self._written)
            raise
        self._written += done
        self._pending.clear()

    def sync(self) -> None:
        """Wait until what was flushed would outlive a power cut."""
        os.fsync(self._file.fileno())

    def close(self) -> None:
        for stream in range(1, self._n_streams + 1):
            first, last, count = self._spans.get(stream, (0.0, 0.0, 0))
            footer = {"first_timestamp": first, "last_timestamp": last, "sample_count": count}
            self._chunk(_STREAM_FOOTER, struct.pack("<I", stream) + _xml(footer))
        with self._file:
            self.flush()
            self.sync()

    def _samples(self, stream: int, first: float, last: float, count: int, body: bytes) -> None:
        if stream not in self._spans:
            # Every stamp is on the recorder's clock already, but readers expect to be told so.
            self._chunk(_CLOCK_OFFSET, struct.pack("<Idd", stream, first, 0.0))
        start, _, before = self._spans.get(stream, (first, last, 0))
        self._spans[stream] = (start, last, before + count)
        self._chunk(_SAMPLES, struct.pack("<IBI", stream, 4, count) + body)

    def _chunk(self, tag: int, content: bytes) -> None:
        self._pending += struct.pack("<BIH", 4, len(content) + 2, tag) + content


def _xml(content: Mapping[str, object]) -> bytes:
    def fill(parent: ElementTree.Element, table: Mapping[str, object]) -> ElementTree.Element:
        for key, value in table.items():
            for item in value if isinstance(value, list) else [value]:
                child = ElementTree.SubElement(parent, key)
                if isinstance(item, Mapping):
                    fill(child, item)
                else:
                    child.text = _NOT_XML.sub("?", str(item))
        return parent

    return b'<?xml version="1.0"?>' + ElementTree.tostring(fill(ElementTree.Element("info"), content))
