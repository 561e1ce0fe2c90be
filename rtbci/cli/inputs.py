"""Reading the files named on the command line."""

import logging
from argparse import Namespace
from dataclasses import fields
from pathlib import Path

from rtbci.recordings.hints import Hints
from rtbci.recordings.reading import read_recording
from rtbci.signals.recording import Recording

log = logging.getLogger(__name__)


def read_input(path: Path, arguments: Namespace) -> Recording:
    """Read a recording with the command's file options, and pass on the reader's warnings."""
    hints = Hints(**{field.name: getattr(arguments, field.name) for field in fields(Hints)})
    recording = read_recording(path, arguments.labels, hints, tasks=getattr(arguments, "pairs", False))
    for note in recording.notes:
        log.warning("Warning: %s", printable(note))
    return recording


def printable(text: str) -> str:
    """Text from a file, with nothing in it that a terminal would obey."""
    return "".join(character if character.isprintable() else " " for character in text)
