"""Keeping some of a recording's channels."""

from collections.abc import Sequence
from dataclasses import replace

from rtbci.signals.channels import normalise
from rtbci.signals.errors import RtbciError, listing, unknown
from rtbci.signals.recording import Recording


def among(channels: Sequence[str], names: Sequence[str]) -> list[str]:
    """Those of the channels that the user's `names` mean, however they are spelt."""
    wanted = {spelling.casefold() for name in names for spelling in (name.strip(), normalise(name))}
    return [channel for channel in channels if channel.casefold() in wanted]


def check_electrodes(names: Sequence[str], channels: Sequence[str]) -> None:
    """A slip of the hand must not pass for an electrode that was left out."""
    for name in names:
        if not among(channels, [name]):
            raise unknown("electrode", name, dict.fromkeys(channels))


def leave_out(recordings: Sequence[Recording], names: Sequence[str]) -> list[Recording]:
    """The recordings without these electrodes, as far as they have them."""
    kept = []
    for run in recordings:
        gone = among(run.ch_names, names)
        if gone and len(gone) == len(run.ch_names):
            raise RtbciError(f"Without {listing(gone)}, no electrode of {run.info.name} is left.")
        rows = [row for row, name in enumerate(run.ch_names) if name not in gone]
        kept.append(keep_rows(run, rows) if gone else run)
    return kept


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
