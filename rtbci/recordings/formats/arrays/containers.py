"""Opening MAT, NPY, NPZ and HDF5 files as named variables."""

import contextlib
import warnings
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from rtbci.recordings.contents import Contents, damaged
from rtbci.recordings.formats.arrays.grecorder import is_grecorder, read_grecorder
from rtbci.recordings.formats.arrays.variables import contents_of_variables
from rtbci.recordings.formats.labchart.mat import is_labchart, read_labchart_mat
from rtbci.recordings.hints import Hints
from rtbci.signals.errors import RtbciError

HDF5 = b"\x89HDF\r\n\x1a\n"
MAX_VALUES = 250_000_000
"""Of a file that is loaded whole. Compressed, a small one may hold far more."""


def read_mat(path: Path, hints: Hints) -> Contents:
    if is_labchart(path):
        return read_labchart_mat(path, hints)
    return contents_of_variables(path, "MATLAB", load_mat(path), hints)


def load_mat(path: Path) -> dict[str, Any]:
    """The variables of any version. A structure is a dict, and an array of them a dict of lists."""
    import h5py
    from pymatreader import read_mat
    from scipy.io import whosmat

    with _reading(path, "a MATLAB file"):
        if h5py.is_hdf5(path):
            with h5py.File(path) as file:
                _check_size(path, sum(data.size or 0 for data in _datasets(file).values()))
        else:
            _check_size(path, sum(np.prod(shape, dtype=float) for _, shape, _ in whosmat(str(path))))
        return {name: value for name, value in read_mat(path).items() if not name.startswith(("__", "#"))}


def read_numpy(path: Path, hints: Hints) -> Contents:
    # Loading a pickle would run its code, so arrays of Python objects are refused.
    with _reading(path, "a NumPy file of plain arrays"), path.open("rb") as file:
        if file.read(2) == b"PK":
            file.seek(0)
            with zipfile.ZipFile(path) as archive:
                _check_size(path, sum(member.file_size for member in archive.infolist()) / 8)
            variables = dict(np.load(file, allow_pickle=False))
        else:
            _check_size(path, path.stat().st_size / 8)
            variables = {"data": np.array(np.load(path, mmap_mode="r", allow_pickle=False))}
    return contents_of_variables(path, "NumPy", variables, hints)


def read_hdf5(path: Path, hints: Hints) -> Contents:
    import h5py

    with _reading(path, "HDF5"), h5py.File(path) as file:
        datasets = _datasets(file)
        _check_size(path, sum(data.size or 0 for data in datasets.values()))
        variables = {name: data[()] for name, data in datasets.items()}
        holders = (file, *datasets.values())
        attributes = {key: value for holder in holders for key, value in holder.attrs.items()}
    if is_grecorder(variables):
        return read_grecorder(path, variables)
    return contents_of_variables(path, "HDF5", attributes | variables, hints)


def _datasets(file: Any) -> dict[str, Any]:
    """Those that the file holds itself. It could also point to any other file."""
    import h5py

    found = {}

    def note(name: str, item: Any) -> None:
        if isinstance(item, h5py.Dataset) and not (item.external or item.is_virtual):
            found[name] = item

    file.visititems(note)
    return found


def _check_size(path: Path, n_values: float) -> None:
    if n_values > MAX_VALUES:
        raise RtbciError(f"{path} is above the limit for arrays, {MAX_VALUES:,} values. Split it.")


@contextlib.contextmanager
def _reading(path: Path, what: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except RtbciError:
        raise
    except Exception as error:  # these libraries raise nearly every kind for a damaged file
        raise damaged(path, what, error) from error
