"""Neuroscan's CNT, in 16 and 32 bits."""

import shutil
import struct
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from rtbci.recordings.contents import Contents, damaged, without_padding
from rtbci.recordings.formats.mne_raw import call_mne, channels_of, contents_of
from rtbci.recordings.hints import Hints
from rtbci.signals.errors import RtbciError

_CNT = "Neuroscan CNT"
_SETUP_BYTES, _ELECTRODE_BYTES = 900, 75
_N_CHANNELS_AT, _N_SAMPLES_AT, _EVENT_TABLE_AT = 370, 864, 886


def read_cnt(path: Path, hints: Hints) -> Contents:
    import mne

    size = path.stat().st_size
    with path.open("rb") as file:
        setup = file.read(_SETUP_BYTES)
        if setup.startswith((b"RIFF", b"RF64")):
            raise RtbciError(f"{path} is ANT Neuro's CNT, not Neuroscan's. Export it as BrainVision or EDF.")
        n_channels = int.from_bytes(setup[_N_CHANNELS_AT : _N_CHANNELS_AT + 2], "little")
        start = _SETUP_BYTES + _ELECTRODE_BYTES * n_channels
        if not n_channels or size <= start:
            raise damaged(path, _CNT, "it ends within its header")
        (claimed,), (end,) = (struct.unpack_from("<I", setup, at) for at in (_N_SAMPLES_AT, _EVENT_TABLE_AT))
        file.seek(end)
        table = file.read(9)
        cut = end <= start or len(table) < 9 or end + 9 + int.from_bytes(table[1:5], "little") > size
        end = end if start < end <= size else size
        file.seek(start)
        width = _value_bytes(
            file.read(min(end - start, 4 * n_channels * 2000)), n_channels, claimed, end - start
        )
    options = {"data_format": f"int{8 * width}", "recompute_n_samples": True if size < 2e9 else None}
    if cut:
        raw = _read_without_events(path, end - (end - start) % (width * n_channels), options)
    else:
        raw, _ = call_mne(path, _CNT, mne.io.read_raw_cnt, path, **options)
    channels = channels_of(raw, ["µV"] * n_channels)
    contents = contents_of(path, f"{_CNT}, {8 * width} bit", raw, channels, np.full(n_channels, 1e-6), cut)
    lost = ("Its events are lost, since CNT stores them last.",) if cut else ()
    contents = replace(contents, notes=(*contents.notes, *lost))
    # Programs often leave the header's count at 0, or at that of an early moment.
    last = max((event.onset * contents.sfreq for event in contents.events), default=0)
    plausible = max(last, contents.n_samples / 4) <= claimed and not cut
    return without_padding(contents, claimed) if plausible else contents


def _value_bytes(samples: bytes, n_channels: int, claimed: int, data_bytes: int) -> int:
    """2 or 4. No field says which, and the count of samples in the header is often wrong."""
    frames = len(samples) // (4 * n_channels)
    if data_bytes == claimed * n_channels * 4:
        return 4
    if frames < 2:
        return 2
    # Read as pairs of 16 bits, 32-bit samples have a lively low half and a high half that hardly moves.
    halves = np.frombuffer(samples, "<i2", frames * n_channels * 2).reshape(frames, n_channels, 2)
    low, high = np.abs(np.diff(halves.astype(float), axis=0)).mean(axis=(0, 1))
    return 4 if high < low / 200 or (high <= 1 and high < low / 10) else 2


def _read_without_events(path: Path, end: int, options: dict[str, Any]) -> Any:
    """MNE needs the event table that a crash never wrote, so it gets a copy with an empty one."""
    import mne

    with TemporaryDirectory() as folder:
        copy = Path(shutil.copyfile(path, Path(folder, "whole.cnt")))
        with copy.open("r+b") as file:
            file.seek(_EVENT_TABLE_AT)
            file.write(struct.pack("<I", end))
            file.seek(end)
            file.write(struct.pack("<Bll", 2, 0, 0))
        return call_mne(path, _CNT, mne.io.read_raw_cnt, copy, preload=True, **options)[0]
