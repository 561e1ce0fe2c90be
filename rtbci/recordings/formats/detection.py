"""Which reader a file needs."""

from pathlib import Path

from rtbci.recordings.formats.interpretation import interpret
from rtbci.recordings.formats.mne_files import read_with_mne
from rtbci.recordings.formats.xdf import read_xdf
from rtbci.recordings.hints import Hints
from rtbci.signals.recording import Recording


def read_file(path: Path, hints: Hints) -> Recording:
    """Read a file of any supported format, with its events as the file names them."""
    if path.suffix.lower() == ".xdf":
        return interpret(read_xdf(path, hints), path, hints)
    return read_with_mne(path)
