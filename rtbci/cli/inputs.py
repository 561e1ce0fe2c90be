"""Reading the files named on the command line."""

import logging
from argparse import Namespace
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from rtbci.recordings.hints import Hints, events_for
from rtbci.recordings.leftovers import unmatched_labels, unused_words
from rtbci.recordings.reading import read_recording
from rtbci.signals.errors import RtbciError
from rtbci.signals.files import check_writable
from rtbci.signals.recording import Recording
from rtbci.signals.units import check_recording

log = logging.getLogger(__name__)


def read_inputs(paths: Sequence[Path], arguments: Namespace, keep: Sequence[str] = ()) -> list[Recording]:
    """Read recordings with the command's file options, and pass on the readers' warnings.

    `keep` are a model's channels, which are read even if they do not count as EEG.
    """
    hints = Hints(arguments.sfreq, arguments.channels, arguments.unit, arguments.stream, keep=tuple(keep))
    recordings = []
    for path, events in zip(paths, events_for(arguments.events or (), len(paths)), strict=True):
        tasks = getattr(arguments, "pairs", False)
        recordings.append(read_recording(path, arguments.labels, replace(hints, events=events), tasks=tasks))
        warn(recordings[-1].notes)
    warn(unmatched_labels(recordings))
    return recordings


def read_input(path: Path, arguments: Namespace, keep: Sequence[str] = ()) -> Recording:
    return read_inputs([path], arguments, keep)[0]


def tell_of_unused(recordings: Sequence[Recording]) -> None:
    if words := unused_words(recordings):
        log.info("%s", printable(words))


def warn(notes: Sequence[str]) -> None:
    for note in notes:
        log.warning("Warning: %s", printable(note))


def warn_of_amplitude(recording: Recording) -> Recording:
    """For commands that accept any signal: warn, where the others refuse, if its size is not that of EEG."""
    try:
        if recording.ch_names:
            check_recording(recording, range(len(recording.ch_names)))
    except RtbciError as error:
        warn([str(error)])
        return replace(recording, notes=(*recording.notes, str(error)))
    return recording


def check_report(report: Path, inputs: Sequence[Path]) -> None:
    """`--report *.edf`, with the report's name forgotten, must not cost a recording."""
    check_writable(report)
    other_kind = report.is_file() and report.suffix.lower() not in (".html", ".htm")
    if other_kind or report.resolve() in [path.resolve() for path in inputs]:
        raise RtbciError(f"The report would overwrite {report}. Give it a name that ends in .html.")


def printable(text: str) -> str:
    """Text from a file, with nothing in it that a terminal would obey."""
    return "".join(character if character.isprintable() else " " for character in text)
