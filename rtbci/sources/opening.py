"""Open a source by its address."""

from rtbci.signals.settings import look_up, split_address
from rtbci.sources import SOURCES
from rtbci.sources.base import Source


def open_source(address: str) -> Source:
    """Open `lsl:NAME`, `brainflow:BOARD`, `file:PATH` or `sim`, each with any `,key=value` settings."""
    kind, target, options = split_address(address)
    source: Source = look_up(SOURCES, kind, "source")(target, options)
    return source
