"""`rtbci bridge`."""

import logging
from argparse import Namespace
from contextlib import closing
from functools import partial

from rtbci.cli.terminal import interruption
from rtbci.live.publishing import publish
from rtbci.live.unit_check import UnitCheck
from rtbci.signals.errors import RtbciError, listing
from rtbci.signals.settings import require
from rtbci.signals.stream import Chunk
from rtbci.sources.opening import open_source

log = logging.getLogger(__name__)


def run(arguments: Namespace) -> None:
    name = arguments.name.strip()
    require(bool(name), "--name", "a name", arguments.name)
    with closing(open_source(arguments.source)) as source, interruption() as interrupted:
        info = source.info
        require(source.waits or name != info.name, "--name", "another name than the source's", name)
        hint = "" if arguments.network else " For another machine to find it, pass --network."
        log.info(
            "Publishing %s as lsl:%s: %s at %g Hz. Ctrl-C ends it.%s",
            *(info.name, name, listing(info.ch_names), info.sfreq, hint),
        )
        publish(source, name, interrupted, arguments.duration, partial(_warn_of_unit, UnitCheck()))


def _warn_of_unit(check: UnitCheck, chunk: Chunk) -> None:
    """Only a warning, since a bridge may be started before the cap is on."""
    try:
        check.push(chunk.data, chunk.info)
    except RtbciError as error:
        log.warning("%s", error)
