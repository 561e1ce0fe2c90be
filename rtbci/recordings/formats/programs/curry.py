"""Neuroscan Curry 7 to 9: samples, parameters, labels and events in several files."""

import logging
import re
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from rtbci.recordings.contents import Contents
from rtbci.recordings.formats.companions import beside, linked, read_text
from rtbci.recordings.formats.mne_raw import call_mne, channels_of, contents_of
from rtbci.recordings.hints import Hints
from rtbci.signals.errors import RtbciError

_HEADERS = {".cdt": (".cdt.dpa", ".cdt.dpo"), ".dat": (".dap",)}
_COMPANIONS = {".cdt": (".cdt.cef", ".cdt.ceo"), ".dat": (".rs3", ".cef", ".ceo")}
_N_SAMPLES = re.compile(r"(?i)(Num_?Samples\s*=\s*)(-?\d{1,15})")
_EPOCHS = re.compile(r"EPOCH_LABELS START_LIST.{0,200}\n\s{0,200}(?!EPOCH_LABELS END_LIST)\S")


def read_curry(path: Path, hints: Hints) -> Contents:
    stem = re.sub(r"(?i)(\.cdt)?\.\w+$", "", path.name)
    kind = ".cdt" if ".cdt" in path.name[len(stem) :].lower() else ".dat"
    samples = beside(path, stem + kind)
    texts = {
        suffix: read_text(found)
        for suffix in (*_HEADERS[kind], *_COMPANIONS[kind])
        if (found := beside(path, stem + suffix))
    }
    header = next((suffix for suffix in _HEADERS[kind] if suffix in texts), None)
    if samples is None or header is None:
        raise RtbciError(
            f"{path} is only part of a Curry recording. Keep {stem}.cdt with its .cdt.dpa or .cdt.dpo, "
            f"or {stem}.dat with its .dap and .rs3, in one folder."
        )
    if re.search(r"(?i)Data_?Samp_?Order\s*=\s*CHAN", texts[header]):
        raise RtbciError(f"{path} stores one channel after another. Export it from Curry as raw float.")
    # MNE would not get that far: it first asks for pandas.
    if _EPOCHS.search(texts[header]):
        raise RtbciError(f"{path} is cut into epochs. Export the continuous recording from Curry.")
    texts[header], cut = _with_true_length(texts[header], samples.stat().st_size)
    # MNE wants lower-case extensions and plain text.
    with TemporaryDirectory() as folder:
        for suffix, text in texts.items():
            Path(folder, f"curry{suffix}").write_bytes(text.encode("ascii", "replace"))
        raw = _open(path, linked(samples, Path(folder, f"curry{kind}")))
    units = [raw._orig_units.get(name, "").replace("n/a", "") for name in raw.ch_names]
    return contents_of(path, "Curry", raw, channels_of(raw, units), raw._cals, cut)


def _with_true_length(header: str, size: int) -> tuple[str, bool]:
    """The header with no more samples than its binary file has, and whether it promised more."""
    claimed, channels = (
        _N_SAMPLES.search(header),
        re.search(r"(?i)Num_?Channels\s*=\s*([1-9]\d{0,5})", header),
    )
    if not claimed or not channels or re.search(r"=\s*ASCII", header):
        return header, False
    present = size // (4 * int(channels[1]))
    if 0 < int(claimed[2]) <= present:
        return header, False
    return _N_SAMPLES.sub(rf"\g<1>{present}", header, count=1), int(claimed[2]) > present


def _open(path: Path, staged: Path) -> Any:
    import mne

    # Finding no handler, curryreader would add one of its own, and every later message would appear twice.
    root, handler = logging.getLogger(), logging.NullHandler()
    root.addHandler(handler)
    try:
        return call_mne(path, "Curry", mne.io.read_raw_curry, staged, preload=True)[0]
    finally:
        root.removeHandler(handler)
