"""Frequency bands as recipes give them."""

from rtbci.signals.settings import require

Band = tuple[float, float]

MAX_BANDS = 16


def require_bands(bands: tuple[Band, ...], fewest: int = 1) -> None:
    require(fewest <= len(bands) <= MAX_BANDS, "bands", f"{fewest} to {MAX_BANDS} bands", bands)


def require_packet_width(width: float) -> None:
    require(0.5 <= width <= 16, "width", "0.5 to 16 Hz", width)
