"""Formats that spread over several files, whose names have often changed case or been edited since."""

import shutil
from pathlib import Path, PureWindowsPath

from rtbci.recordings.contents import damaged
from rtbci.signals.text import decode_text

_MOST_TEXT = 100_000_000


def beside(path: Path, *names: str) -> Path | None:
    """The first of these files that lies in the folder of `path`, in any letter case."""
    present = {other.name.casefold(): other for other in path.parent.iterdir()}
    for name in (PureWindowsPath(name).name for name in names):
        for found in (path.parent / name, present.get(name.casefold())):
            if found and found.is_file():
                return found
    return None


def linked(path: Path, name: Path) -> Path:
    """Make a file appear under the `name` that a library insists on."""
    try:
        name.symlink_to(path.resolve())
    except OSError:  # Windows allows links to few users
        shutil.copyfile(path, name)
    return name


def read_text(path: Path) -> str:
    """A header or list of markers, however it was saved."""
    if path.stat().st_size > _MOST_TEXT:
        raise damaged(path, "a header", f"it is larger than {_MOST_TEXT:,} bytes")
    return decode_text(path.read_bytes())
