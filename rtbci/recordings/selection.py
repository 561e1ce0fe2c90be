"""Keeping some of a recording's channels."""

from collections.abc import Sequence
from dataclasses import replace

from rtbci.signals.recording import Recording


def keep_rows(recording: Recording, rows: Sequence[int]) -> Recording:
    """The recording with only the channels at these places."""
    info, kept = recording.info, list(rows)
    names = tuple(info.ch_names[row] for row in kept)
    rails = info.rails and tuple(info.rails[row] for row in kept)
    return replace(
        recording,
        info=replace(info, ch_names=names, rails=rails),
        fetch=lambda start, stop: recording.fetch(start, stop)[kept],
    )
