"""`rtbci export`."""

import logging
from argparse import Namespace

from rtbci.cli.inputs import read_inputs
from rtbci.cli.terminal import progress_bar
from rtbci.recordings.bids import export_bids

log = logging.getLogger(__name__)


def run(arguments: Namespace) -> None:
    recordings = read_inputs(arguments.files, arguments)
    with progress_bar("Exporting") as report:
        written = export_bids(recordings, arguments.output, arguments.person or "", report)
    for path in written:
        print(path)
    if len(written) < len(recordings):
        log.info("%d of the recordings were in %s already.", len(recordings) - len(written), arguments.output)
