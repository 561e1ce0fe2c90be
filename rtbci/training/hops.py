"""A recording as the decoder's front end hands it on."""

from collections.abc import Iterator

from rtbci.decoding.frontend import FrontEnd, Hop
from rtbci.dsp.quality import Known
from rtbci.features.base import Layout
from rtbci.signals.recording import Recording


def checked_hops(recording: Recording, layout: Layout, known: Known) -> Iterator[Iterator[Hop]]:
    """The hops of each continuous stretch, one stretch after another, counted from the recording's start."""
    front = FrontEnd(recording.info, layout, known)

    def stretch(start: int, stop: int) -> Iterator[Hop]:
        front.reset()
        for block in recording.blocks(start, stop):
            for hop in front.push(block):
                yield hop._replace(sample=start + hop.sample)

    return (stretch(*segment) for segment in recording.segments())
