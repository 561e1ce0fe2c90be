"""Which reader a data set's file needs."""

from dataclasses import asdict
from pathlib import Path

from rtbci.recordings.contents import damaged
from rtbci.recordings.datasets.bci_iv_2a import complete_2a
from rtbci.recordings.datasets.graz import read_graz
from rtbci.recordings.datasets.keirn import read_keirn
from rtbci.recordings.datasets.nust import read_nust
from rtbci.recordings.datasets.options import DatasetOptions
from rtbci.recordings.datasets.recognition import is_matlab
from rtbci.recordings.description import Description
from rtbci.recordings.formats.detection import read_file
from rtbci.recordings.hints import Hints
from rtbci.recordings.interpreting.recording import interpret
from rtbci.signals.errors import RtbciError
from rtbci.signals.recording import Recording

_MATLAB_READERS = {"graz": read_graz, "keirn": read_keirn, "nust": read_nust}
_USERS = {"person": ("keirn",), "part": ("graz",), "truth": ("graz", "bci-iv-2a")}


def read_data_set(
    name: str | None, path: Path, description: Description, hints: Hints, options: DatasetOptions
) -> Recording:
    """Read a file of the data set `name`, which `description` describes; without one, as any other file."""
    for key, value in asdict(options).items():
        if value is not None and name not in _USERS[key]:
            raise RtbciError(
                f"'{key}=' in --labels is for the files of {' and '.join(_USERS[key])}, and {path.name} is "
                "not one of them. Leave it out."
            )
    if name in _MATLAB_READERS and is_matlab(path):
        try:
            contents = _MATLAB_READERS[name](path, description, options)
        except (ValueError, TypeError, IndexError) as error:
            raise damaged(path, description.title, error) from error
        return interpret(contents, path, hints)
    recording = read_file(path, description.complete(hints))
    return complete_2a(recording, path, options) if name == "bci-iv-2a" else recording
