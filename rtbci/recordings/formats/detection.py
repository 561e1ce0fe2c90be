"""Which reader a file needs."""

from collections.abc import Callable
from pathlib import Path

import numpy as np

from rtbci.recordings.contents import Contents
from rtbci.recordings.formats.arrays.containers import HDF5, read_hdf5, read_mat, read_numpy
from rtbci.recordings.formats.companions import beside
from rtbci.recordings.formats.edf.gdf import read_gdf
from rtbci.recordings.formats.edf.reader import read_edf
from rtbci.recordings.formats.programs.bci2000 import read_bci2000
from rtbci.recordings.formats.programs.brainvision import read_brainvision
from rtbci.recordings.formats.programs.cnt import read_cnt
from rtbci.recordings.formats.programs.curry import read_curry
from rtbci.recordings.formats.programs.toolboxes import read_eeglab, read_fif
from rtbci.recordings.formats.text.delimited import read_text_file
from rtbci.recordings.formats.xdf.reader import read_xdf
from rtbci.recordings.hints import Hints
from rtbci.recordings.interpreting.recording import FileRecording, interpret
from rtbci.signals.errors import RtbciError
from rtbci.signals.text import decode_text

Reader = Callable[[Path, Hints], Contents]

_BY_BEGINNING: dict[tuple[bytes, ...], Reader] = {
    (b"XDF:",): read_xdf,
    (b"GDF 1.", b"GDF 2."): read_gdf,
    (b"\xffBIOSEMI",): read_edf,
    (b"BCI2000V=", b"HeaderLen="): read_bci2000,
    (b"\x93NUMPY",): read_numpy,
    (HDF5,): read_hdf5,
}
_BY_ENDING: dict[tuple[str, ...], Reader] = {
    (".edf", ".bdf", ".rec"): read_edf,
    (".gdf",): read_gdf,
    (".xdf", ".xdfz", ".xdf.gz"): read_xdf,
    (".vhdr", ".vmrk", ".eeg"): read_brainvision,
    (".cnt",): read_cnt,
    (".cdt", ".dap", ".dpa", ".dpo", ".rs3", ".cef", ".ceo"): read_curry,
    (".set", ".fdt"): read_eeglab,
    (".fif", ".fif.gz"): read_fif,
    (".mat",): read_mat,
    (".npy", ".npz"): read_numpy,
    (".hdf5", ".h5"): read_hdf5,
}
_FORMATS = (
    "EDF, BDF, GDF, BrainVision, Neuroscan CNT, Curry, EEGLAB, FIF, BCI2000, XDF, "
    "g.Recorder's HDF5, arrays in MAT, NPY or NPZ, an export from LabChart, or delimited text"
)


def read_file(path: Path, hints: Hints) -> FileRecording:
    """Read a file of any supported format, with its events as the file names them."""
    try:
        # Damaged bytes make wild numbers. The checks on the result report them better than numpy would.
        with np.errstate(all="ignore"):
            return interpret(_reader(path)(path, hints), path, hints)
    except OSError as error:
        raise RtbciError(f"Cannot read {error.filename or path}: {error.strerror or error}.") from error


def _reader(path: Path) -> Reader:
    with path.open("rb") as file:
        head = file.read(2000)
    if not head:
        raise RtbciError(f"{path} is empty. Check that the recording was saved.")
    for beginnings, reader in _BY_BEGINNING.items():
        if head.startswith(beginnings):
            return reader
    for endings, reader in _BY_ENDING.items():
        if path.name.lower().endswith(endings):
            return reader
    if path.suffix.lower() == ".dat":
        for header, reader in ((".dap", read_curry), (".vhdr", read_brainvision)):
            if beside(path, path.stem + header):
                return reader
    if sum(character < "\t" for character in decode_text(head).rstrip("\0")) > 2:
        raise RtbciError(
            f"{path} is in no format that rtbci knows. Expected {_FORMATS}. "
            "Export it as one of these, and keep any header files in the same folder."
        )
    return read_text_file
