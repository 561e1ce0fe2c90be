"""BrainVision: a header, markers and samples in three files."""

import re
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from rtbci.recordings.contents import CUT_SHORT, Contents, FileChannel, damaged, without_padding
from rtbci.recordings.formats.companions import beside, read_text
from rtbci.recordings.formats.mne_raw import call_mne, contents_of
from rtbci.recordings.hints import Hints
from rtbci.signals.errors import RtbciError
from rtbci.signals.recording import Event

_WHAT = "BrainVision"
_NEW_SEGMENT = "New Segment"
_VALUE_BYTES = {"INT_16": 2, "INT_32": 4, "IEEE_FLOAT_32": 4}
_MARKER = re.compile(
    r"^ *Mk\d+ *=([^,\n]*),([^,\n]*), *(\d{1,15}) *(?:, *(\d{0,15}))?", re.MULTILINE | re.IGNORECASE
)


def read_brainvision(path: Path, hints: Hints) -> Contents:
    import mne

    header_path = path if path.suffix.lower() == ".vhdr" else beside(path, f"{path.stem}.vhdr")
    if header_path is None:
        raise RtbciError(f"{path} needs its BrainVision header, {path.stem}.vhdr, in the same folder.")
    # Places of electrodes and free comments are not needed, and MNE stumbles over some.
    header = re.split(r"(?im)^\[(?:Comment|Coordinates)\]", read_text(header_path))[0].strip()
    stem = header_path.stem
    samples = beside(path, _value(header, "DataFile"), f"{stem}.eeg", f"{stem}.dat")
    if samples is None:
        raise RtbciError(f"{header_path} needs its samples, {stem}.eeg, in the same folder.")
    if _value(header, "UseBigEndianOrder").upper() == "YES":
        raise damaged(path, _WHAT, "its samples are big-endian")
    clean = re.sub(r"(?im)^(Codepage|MarkerFile) *=.*$", "", header)
    clean = re.sub(r"(?im)^DataFile *=.*$", lambda _: f"DataFile={samples.resolve()}", clean)
    with TemporaryDirectory() as folder:
        staged = Path(folder, "header.vhdr")
        staged.write_text(clean.replace("μ", "µ") + "\n", encoding="utf-8")
        raw, _ = call_mne(path, _WHAT, mne.io.read_raw_brainvision, staged)
    entries = [_value(header, f"Ch{number}").split(",") for number in range(1, len(raw.ch_names) + 1)]
    units = [(entry[3].strip().replace("Â", "") if len(entry) > 3 else "") or "µV" for entry in entries]
    channels = [FileChannel.named(name, unit) for name, unit in zip(raw.ch_names, units, strict=True)]
    applied = np.array([channel["range"] for channel in raw.info["chs"]])
    cut = _is_cut(path, header, samples.stat().st_size, len(channels), raw.n_times)
    contents = contents_of(path, _WHAT, raw, channels, applied)
    markers = beside(path, _value(header, "MarkerFile"), f"{stem}.vmrk")
    events = _read_markers(markers, contents.sfreq) if markers else []
    inside = tuple(event for event in events if event.onset * contents.sfreq <= contents.n_samples)
    notes = [CUT_SHORT] if cut or contents.notes or len(inside) < len(events) else []
    if not markers and _value(header, "MarkerFile"):
        notes.append(f"Its marker file, {stem}.vmrk, is missing, so it has no events.")
    joints = tuple(round(event.onset * contents.sfreq) for event in inside if event.label == _NEW_SEGMENT)
    contents = replace(contents, events=inside, joints=joints, notes=tuple(notes))
    stated = _value(header, "DataPoints")
    is_counted = stated.isdecimal() and int(stated) and _value(header, "DataOrientation") != "VECTORIZED"
    return without_padding(contents, int(stated)) if is_counted else contents


def _value(header: str, key: str) -> str:
    match = re.search(rf"(?im)^{key} *=(.*)$", header)
    return match[1].strip() if match else ""


def _is_cut(path: Path, header: str, size: int, n_channels: int, n_samples: int) -> bool:
    promised = _value(header, "DataPoints")
    width = _VALUE_BYTES.get(_value(header, "BinaryFormat"))
    cut = (promised.isdecimal() and int(promised) > n_samples) or bool(width and size % (width * n_channels))
    if cut and _value(header, "DataOrientation") == "VECTORIZED":
        raise damaged(path, _WHAT, "it stores one channel after another and was cut short, so some are lost")
    return cut


def _read_markers(path: Path, sfreq: float) -> list[Event]:
    """Markers named `Type/Description`, as in MNE. A comment is named by its text alone."""
    events = []
    for kind, text, position, size in _MARKER.findall(read_text(path)):
        parts = [part.strip().replace(r"\1", ",") for part in (kind, text)]
        label = _NEW_SEGMENT if parts[0] == _NEW_SEGMENT else "/".join(filter(None, parts))
        events.append(
            Event(
                (int(position) - 1) / sfreq,
                int(size or 0) / sfreq,
                label.removeprefix("Comment/"),
            )
        )
    return events
