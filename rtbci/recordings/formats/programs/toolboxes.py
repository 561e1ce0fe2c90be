"""FIF and EEGLAB, which MNE reads without help."""

import html
import re
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from rtbci.recordings.contents import Contents
from rtbci.recordings.formats.companions import beside, linked
from rtbci.recordings.formats.mne_raw import call_mne, channels_of, contents_of
from rtbci.recordings.hints import Hints
from rtbci.signals.errors import RtbciError


def read_fif(path: Path, hints: Hints) -> Contents:
    import mne

    raw, cut = call_mne(
        path, "FIF", mne.io.read_raw_fif, path, on_split_missing="warn", allow_maxshield="yes"
    )
    volt = mne.io.constants.FIFF.FIFF_UNIT_V
    units = ["V" if channel["unit"] == volt else "" for channel in raw.info["chs"]]
    contents = contents_of(path, "FIF", raw, channels_of(raw, units), np.ones(len(units)), cut)
    # MNE writes what Latin-1 lacks as character references, and does not read them back.
    events = (
        replace(e, label=re.sub(r"&#\d+;", lambda m: html.unescape(m[0]), e.label)) for e in contents.events
    )
    return replace(contents, events=tuple(events))


def read_eeglab(path: Path, hints: Hints) -> Contents:
    import mne

    header, samples = beside(path, f"{path.stem}.set"), beside(path, f"{path.stem}.fdt")
    if header is None:
        raise RtbciError(f"{path} needs its EEGLAB header, {path.stem}.set, in the same folder.")
    if samples is None or samples.suffix == ".fdt":
        raw, cut = call_mne(path, "EEGLAB", mne.io.read_raw_eeglab, header)
    else:
        with TemporaryDirectory() as folder:
            linked(samples, Path(folder, "eeglab.fdt"))
            staged = linked(header, Path(folder, "eeglab.set"))
            raw, cut = call_mne(path, "EEGLAB", mne.io.read_raw_eeglab, staged, preload=True)
    # EEGLAB keeps every channel in µV, and MNE scales even a trigger accordingly.
    count = len(raw.ch_names)
    contents = contents_of(path, "EEGLAB", raw, channels_of(raw, ["µV"] * count), np.full(count, 1e-6), cut)
    # MATLAB has no whole numbers, so the code 769 arrives as 769.0.
    events = tuple(replace(event, label=event.label.removesuffix(".0")) for event in contents.events)
    return replace(contents, events=events)
