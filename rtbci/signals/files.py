"""Writing a file so that a failure never leaves half of one."""

import os
from pathlib import Path

from rtbci.signals.errors import RtbciError


def check_writable(path: Path) -> None:
    """Refuse a hopeless destination before the work that would fill it is done."""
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
        partial.replace(path)
    except OSError as error:
        partial.unlink(missing_ok=True)
        raise RtbciError(f"Cannot write {path}: {error.strerror}.") from error
