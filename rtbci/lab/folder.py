"""Names for the files that the dashboard makes."""

import itertools
import time
from pathlib import Path

from rtbci.signals.errors import RtbciError


def new_file(folder: Path, ending: str) -> Path:
    """A name in `folder` that sorts by time and is not taken, such as `2026-03-14_0926_calibration.xdf`."""
    stamp = time.strftime("%Y-%m-%d_%H%M")
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise RtbciError(f"Cannot use the folder {folder}: {error.strerror}. Choose another.") from error
    names = (f"{stamp}{f'-{count}' if count > 1 else ''}_{ending}" for count in itertools.count(1))
    return next(folder / name for name in names if not (folder / name).exists())
