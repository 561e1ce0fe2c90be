"""`rtbci convert`."""

import logging
from argparse import Namespace

from rtbci.cli.inputs import read_input, warn_of_amplitude
from rtbci.recordings.export import check_destination, export
from rtbci.recordings.interpreting.recording import FileRecording
from rtbci.signals.errors import listing

log = logging.getLogger(__name__)


def run(arguments: Namespace) -> None:
    out = arguments.out.expanduser()
    check_destination(out)
    recording = warn_of_amplitude(read_input(arguments.file, arguments))
    for note in export(recording, out):
        log.warning("%s", note)
    if isinstance(recording, FileRecording) and recording.others:
        names = dict.fromkeys(channel.name or channel.kind for channel in recording.others)
        log.info("Not copied, as they are not EEG: %s.", listing(names, most=8))
    log.info(
        "Wrote %s: %d channels, %g Hz, %.1f s.",
        out,
        len(recording.ch_names),
        recording.sfreq,
        recording.duration,
    )
