"""`rtbci replay`."""

import logging
from argparse import Namespace

from rtbci.cli.inputs import read_input
from rtbci.cli.terminal import interruption
from rtbci.live.publishing import publish
from rtbci.signals.errors import RtbciError
from rtbci.signals.settings import require
from rtbci.signals.units import check_recording
from rtbci.sources.file import FileSource
from rtbci.sources.pacing import SENDER_CATCH_UP, Pacer, RecordedPacer

log = logging.getLogger(__name__)


def run(arguments: Namespace) -> None:
    name = arguments.name.strip()
    require(bool(name), "--name", "a name", arguments.name)
    recording = read_input(arguments.file, arguments)
    pacer = Pacer(recording.sfreq, arguments.speed, SENDER_CATCH_UP)
    if arguments.recorded_timing:
        if recording.stamps is None:
            raise RtbciError(
                f"{arguments.file.name} has no time stamp for each sample, as XDF and some tables have. "
                "Leave out --recorded-timing."
            )
        pacer = RecordedPacer(recording.sfreq, recording.stamps, arguments.speed)
    source = FileSource(recording, arguments.speed, arguments.loop, pacer)
    check_recording(recording, range(len(recording.ch_names)))
    log.info(
        "Playing %s as lsl:%s: %d channels, %g Hz, %.0f s. Ctrl-C ends it.",
        *(arguments.file.name, name, len(recording.ch_names), recording.sfreq, recording.duration),
    )
    with interruption() as interrupted:
        publish(source, name, interrupted)
