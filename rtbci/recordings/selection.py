"""Keeping some of a recording's channels."""

from collections.abc import Sequence
from dataclasses import replace

from rtbci.signals.channels import normalise
from rtbci.signals.errors import unknown
from rtbci.signals.recording import Recording


def known_electrodes(names: Sequence[str], known: Sequence[str]) -> list[str]:
    """The standard names. A slip of the hand must not pass for an electrode that was left out."""
    found = [normalise(name) for name in names]
    for given, name in zip(names, found, strict=True):
        if name not in known:
            raise unknown("electrode", given, dict.fromkeys(known))
    return found


def leave_out(recordings: Sequence[Recording], names: Sequence[str]) -> list[Recording]:
    """The recordings without these electrodes, as far as they have them."""
    gone = {normalise(name) for name in names}
    return [
        keep_rows(run, [row for row, name in enumerate(run.ch_names) if name not in gone]) if gone else run
        for run in recordings
    ]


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
