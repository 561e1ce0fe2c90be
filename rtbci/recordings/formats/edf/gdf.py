"""GDF 1 and 2."""

import struct
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from rtbci.recordings.contents import Contents, FileChannel, damaged
from rtbci.recordings.formats.edf.header import unit_text
from rtbci.recordings.formats.mne_raw import call_mne, contents_of
from rtbci.recordings.hints import Hints
from rtbci.signals.stream import Array

_VALUE_BYTES = {1: 1, 2: 1, 3: 2, 4: 2, 5: 4, 6: 4, 7: 8, 8: 8, 16: 4, 17: 8}
_UNIT_CODES = {4256: "V", 4274: "mV", 4275: "µV", 4276: "nV"}
_NEW_RUN = "32766"
_EMPTY_EVENT_TABLE = b"\x01" + bytes(7)


def read_gdf(path: Path, hints: Hints) -> Contents:
    import mne

    try:
        units, repaired, cut = _inspect(path)
    except (ValueError, LookupError, ZeroDivisionError, struct.error) as error:
        raise damaged(path, "GDF", "its header is broken, or declares an unusual type of sample") from error
    with TemporaryDirectory() as folder:
        source = Path(folder, "repaired.gdf") if repaired else path
        if repaired:
            source.write_bytes(repaired)
        raw, _ = call_mne(path, "GDF", mne.io.read_raw_gdf, source, preload=bool(repaired), stim_channel=None)
    extras = raw._raw_extras[0]
    channels = [FileChannel.named(name, unit) for name, unit in zip(raw.ch_names, units, strict=True)]
    contents = contents_of(path, "GDF", raw, channels, extras["units"], cut)
    # GDF marks a missing sample by the least value that it can store.
    floors = np.where(
        [
            channel.kind in ("eeg", "body") and np.dtype(extras["dtype_np"]).kind != "f"
            for channel in channels
        ],
        extras["physical_min"] + extras["cal"] / 2,
        -np.inf,
    )

    def fetch(rows: list[int], start: int, stop: int) -> Array:
        data = contents.fetch(rows, start, stop)
        return np.where(data < floors[rows, np.newaxis], np.nan, data)

    # MNE counts the positions of events at the rate of the signal, although the table has its own.
    stretch = contents.sfreq / rate if 0 < (rate := float(extras.get("event_sfreq", 0))) < np.inf else 1.0
    events = tuple(
        replace(e, onset=e.onset * stretch, duration=e.duration * stretch) for e in contents.events
    )
    joints = tuple(round(event.onset * contents.sfreq) for event in events if event.label == _NEW_RUN)
    return replace(contents, fetch=fetch, events=events, joints=joints)


def _inspect(path: Path) -> tuple[list[str], bytes | None, bool]:
    """The units, a copy that MNE can read if it cannot read the file, and whether the file was cut short."""
    with path.open("rb") as file:
        head = file.read(256)
        old = float(head[4:8]) < 1.9
        (count,) = struct.unpack_from("<I" if old else "<H", head, 252)
        if 256 * (count + 1) > (size := path.stat().st_size):
            raise damaged(path, "GDF", f"it is too short for the {count:,} channels that it declares")
        table = file.read(256 * count)
        spelt = 8 if old else 6
        units = [unit_text(table[96 * count + spelt * row :][:spelt]) for row in range(count)]
        if not old:
            codes = struct.unpack_from(f"<{count}H", table, 102 * count)
            units = [_UNIT_CODES.get(code, unit) for code, unit in zip(codes, units, strict=True)]
        sizes = struct.unpack_from(f"<{2 * count}I", table, 216 * count)
        record_bytes = sum(
            n * _VALUE_BYTES[kind] for n, kind in zip(sizes[:count], sizes[count:], strict=True)
        )
        start = (
            struct.unpack_from("<Q", head, 184)[0] if old else 256 * struct.unpack_from("<H", head, 184)[0]
        )
        (claimed,) = struct.unpack_from("<q", head, 236)
        present = (size - start) // record_bytes
        if present < 1:
            raise damaged(path, "GDF", "it ends before its first whole record")
        cut = not 0 <= claimed <= present
        n_records = present if cut else claimed
        end = start + n_records * record_bytes
        file.seek(end)
        events = b"" if cut else file.read()
        if events and not _is_whole(events, float(head[4:8])):
            events, cut = b"", True
        if not cut and (events or not old) and start == 256 * (count + 1) and path.suffix.lower() == ".gdf":
            return units, None, False
        # MNE needs the true length, an event table, and no optional third header.
        patched = bytearray(head)
        struct.pack_into("<q", patched, 236, n_records)
        struct.pack_into("<Q" if old else "<H", patched, 184, (count + 1) * (256 if old else 1))
        file.seek(start)
        return (
            units,
            b"".join([patched, table, file.read(end - start), events or _EMPTY_EVENT_TABLE]),
            cut,
        )


def _is_whole(events: bytes, version: float) -> bool:
    count = int.from_bytes(events[4:8] if version < 1.94 else events[1:4], "little")
    return len(events) >= 8 + count * (12 if events[0] & 2 else 6)
