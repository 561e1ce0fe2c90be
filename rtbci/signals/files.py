"""Writing a file so that a failure never leaves half of one."""

import os
import re
import shutil
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from rtbci.signals.errors import RtbciError

_NOT_ON_WINDOWS = re.compile(r'[<>:"|?*]|^(?:con|prn|aux|nul|com\d|lpt\d) *(?:\.|$)', re.IGNORECASE)
_PAUSES = (0.05, 0.1, 0.2, 0.4, 0.8)


def check_name(path: Path) -> None:
    """Windows would write `12:30.xdf` into a hidden part of the file `12`, and `nul.xdf` nowhere."""
    if os.name == "nt" and (found := _NOT_ON_WINDOWS.search(path.name)):
        raise RtbciError(f"Cannot write {path}: Windows reserves {found[0]!r} in a name. Choose another.")


def check_writable(path: Path) -> None:
    """Refuse a hopeless destination before the work that would fill it is done."""
    check_name(path)
    if path.is_dir():
        raise RtbciError(f"Cannot write {path}: it is a folder. Give a file name.")
    if not os.access(path.parent, os.W_OK):
        raise RtbciError(f"Cannot write {path}: the folder {path.parent} is missing or read-only.")


def write_whole(path: Path, content: bytes) -> None:
    """Put `content` at `path`, leaving what was there untouched if that fails."""
    check_writable(path)
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        partial.write_bytes(content)
        _replace(partial, path)
    except OSError as error:
        partial.unlink(missing_ok=True)
        raise RtbciError(f"Cannot write {path}: {error.strerror}.") from error


@contextmanager
def drafts_beside(path: Path) -> Iterator[Path]:
    """A passing folder. On Windows, a file moved out of one of `tempfile`'s stays closed to other users."""
    folder = path.with_name(f".rtbci-{uuid.uuid4().hex[:8]}")
    folder.mkdir()
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def _replace(partial: Path, path: Path) -> None:
    """Windows renames no file that is open, and virus scanners open each new one for a moment."""
    for pause in _PAUSES if os.name == "nt" else ():
        try:
            partial.replace(path)
            return
        except PermissionError:
            time.sleep(pause)
    partial.replace(path)
