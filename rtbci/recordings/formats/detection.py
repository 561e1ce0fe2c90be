"""Which reader a file needs."""

from pathlib import Path

from rtbci.recordings.formats.mne_files import read_with_mne
from rtbci.recordings.hints import Hints
from rtbci.signals.recording import Recording


def read_file(path: Path, hints: Hints) -> Recording:
    """Read a file of any supported format, with its events as the file names them."""
    return read_with_mne(path)
