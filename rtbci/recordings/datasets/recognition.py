"""Telling by its content that a file is from one of the public data sets."""

import re
from pathlib import Path

from rtbci.signals.errors import RtbciError
from rtbci.signals.text import decode_text

_HEAD = 1024
_NUST_COLUMNS = ("output_rf", "output_rb", "output_lf", "output_lb")
_KEIRN_SHAPE = (7, 2500)
_KEIRN_BYTES = range(30_000, 1_000_000)


def recognise(path: Path) -> str | None:
    """The name of the data set's description. What is wrong with any other file is for its reader to say."""
    try:
        if is_matlab(path):
            return _by_variables(path)
        head = _head(path)
        # EDF and GDF both list their channels from byte 256, in 16 bytes each.
        labels = [head[at : at + 16].strip(b" \0") for at in range(256, _HEAD, 16)]
        if head.startswith(b"GDF") and (labels[0], labels[7], labels[22]) == (
            b"EEG-Fz",
            b"EEG-C3",
            b"EOG-left",
        ):
            return "bci-iv-2a"
        if labels[19:21] == [b"EEG A2-A1", b"ECG ECG"] and re.match(r"(?i)subject\d\d_[12]", path.name):
            return "eegmat"
        text = decode_text(head)
        if all(column in text.lower() for column in _NUST_COLUMNS):
            return "nust"
        return "keirn" if _is_keirn_trial(path, text) else None
    except OSError:
        return None


def is_matlab(path: Path) -> bool:
    return _head(path).startswith(b"MATLAB 5")


def _head(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(_HEAD)


def _by_variables(path: Path) -> str | None:
    from scipy.io import whosmat

    try:
        found = {name: (shape, kind) for name, shape, kind in whosmat(str(path))}
    except Exception:  # scipy raises nearly every kind for a damaged file
        return None
    if found.keys() & {"x_train", "x_test"}:
        return "graz"
    if found.keys() in ({"y_test"}, {"classlabel"}):
        raise RtbciError(
            f"{path} holds a competition's labels and no EEG. Leave it beside its recording, "
            "where it is found by itself, and name the recording alone."
        )
    if "data" in found and found["data"][1] == "cell" and found.keys() <= {"data", "readme"}:
        return "keirn"
    tasks = {name.lower() for name, (shape, _) in found.items() if 19 in shape}
    return "nust" if {"left", "right"} <= tasks or "leftforward1" in tasks else None


def _is_keirn_trial(path: Path, head: str) -> bool:
    if not re.fullmatch(r"[-+.,;\deE\s]+", head) or path.stat().st_size not in _KEIRN_BYTES:
        return False
    rows = decode_text(path.read_bytes()).strip().splitlines()
    return (len(rows), len(re.findall(r"[^\s,;]+", rows[0] if rows else ""))) == _KEIRN_SHAPE
