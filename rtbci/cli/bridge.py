"""`rtbci bridge`."""

import logging
from argparse import Namespace
from contextlib import closing

import numpy as np

from rtbci.cli.terminal import interruption
from rtbci.live.publishing import publish
from rtbci.signals.errors import RtbciError, listing
from rtbci.signals.settings import require
from rtbci.signals.stream import Array, Chunk
from rtbci.signals.units import check_amplitude
from rtbci.sources.opening import open_source

log = logging.getLogger(__name__)

_UNIT_CHECK = 1.5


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
        publish(source, name, interrupted, arguments.duration, _UnitWatch())


class _UnitWatch:
    """Warns of a wrong unit. It does not end the bridge, which may be started before the cap is on."""

    def __init__(self) -> None:
        self._held: list[Array] | None = []

    def __call__(self, chunk: Chunk) -> None:
        if self._held is None:
            return
        self._held = [chunk.data] if chunk.gap else [*self._held, chunk.data]
        if sum(part.shape[1] for part in self._held) >= _UNIT_CHECK * chunk.info.sfreq:
            held, self._held = self._held, None
            try:
                check_amplitude(np.hstack(held), chunk.info.sfreq, chunk.info.name)
            except RtbciError as error:
                log.warning("%s", error)
