"""The files of MNE and EEGLAB, continuous or cut into trials."""

import html
import re
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from rtbci.recordings.contents import Contents, damaged
from rtbci.recordings.formats.arrays.containers import load_mat
from rtbci.recordings.formats.arrays.trials import join_trials
from rtbci.recordings.formats.arrays.variables import contents_of_variables
from rtbci.recordings.formats.companions import beside, linked
from rtbci.recordings.formats.mne_raw import call_mne, channels_of, contents_of
from rtbci.recordings.hints import Hints
from rtbci.signals.errors import RtbciError


def read_fif(path: Path, hints: Hints) -> Contents:
    import mne

    try:
        raw, cut = call_mne(
            path, "FIF", mne.io.read_raw_fif, path, on_split_missing="warn", allow_maxshield="yes"
        )
    except RtbciError as error:
        if "No raw data" not in str(error):
            raise
        return _read_fif_trials(path)
    volt = mne.io.constants.FIFF.FIFF_UNIT_V
    units = ["V" if channel["unit"] == volt else "" for channel in raw.info["chs"]]
    contents = contents_of(path, "FIF", raw, channels_of(raw, units), np.ones(len(units)), cut)
    # MNE writes what Latin-1 lacks as character references, and does not read them back.
    events = (
        replace(e, label=re.sub(r"&#\d+;", lambda m: html.unescape(m[0]), e.label)) for e in contents.events
    )
    return replace(contents, events=tuple(events))


def _read_fif_trials(path: Path) -> Contents:
    import mne

    epochs, _ = call_mne(path, "FIF", mne.read_epochs, path)
    if not len(epochs):
        raise damaged(path, "FIF", "it holds no trials")
    names = {code: name for name, code in epochs.event_id.items()}
    units = ["V" if c["unit"] == mne.io.constants.FIFF.FIFF_UNIT_V else "" for c in epochs.info["chs"]]
    data = np.hstack(epochs.get_data(copy=False))
    contents = Contents.held("FIF", float(epochs.info["sfreq"]), channels_of(epochs, units), data)
    classes = [names[code] for code in epochs.events[:, 2]]
    return join_trials(contents, [len(epochs.times)] * len(epochs), classes, max(0.0, -epochs.tmin))


def _read_eeglab_trials(path: Path, header: Path, samples: Path | None, hints: Hints) -> Contents | None:
    """None if it is continuous. MNE keeps one event for each trial, and loses its name unless all is set."""
    loaded = load_mat(header)
    eeg = loaded.get("EEG", loaded)
    try:
        if int(eeg["trials"]) < 2:
            return None
        if isinstance(eeg["data"], str):
            if not (samples := samples or beside(path, eeg["data"])):
                raise RtbciError(f"{header} needs its samples, {header.stem}.fdt, in the same folder.")
            shape = [int(eeg[key]) for key in ("nbchan", "pnts", "trials")]
            eeg["data"] = np.fromfile(samples, "<f4").reshape(shape, order="F")
        elif int(eeg["nbchan"]) == 1:
            eeg["data"] = eeg["data"][np.newaxis]
    except (ValueError, TypeError, LookupError, OverflowError) as error:
        raise damaged(path, "EEGLAB", f"its trials do not fit its header ({error})") from error
    return contents_of_variables(path, "EEGLAB", eeg, hints)


def _read_eeglab_raw(path: Path, header: Path, samples: Path | None) -> tuple[Any, bool]:
    import mne

    if samples is None or samples.suffix == ".fdt":
        return call_mne(path, "EEGLAB", mne.io.read_raw_eeglab, header)
    with TemporaryDirectory() as folder:
        linked(samples, Path(folder, "eeglab.fdt"))
        staged = linked(header, Path(folder, "eeglab.set"))
        return call_mne(path, "EEGLAB", mne.io.read_raw_eeglab, staged, preload=True)


def read_eeglab(path: Path, hints: Hints) -> Contents:
    header, samples = beside(path, f"{path.stem}.set"), beside(path, f"{path.stem}.fdt")
    if header is None:
        raise RtbciError(f"{path} needs its EEGLAB header, {path.stem}.set, in the same folder.")
    try:
        raw, cut = _read_eeglab_raw(path, header, samples)
    except RtbciError:
        if trials := _read_eeglab_trials(path, header, samples, hints):
            return trials
        raise
    # EEGLAB keeps every channel in µV, and MNE scales even a trigger accordingly.
    count = len(raw.ch_names)
    return contents_of(path, "EEGLAB", raw, channels_of(raw, ["µV"] * count), np.full(count, 1e-6), cut)
