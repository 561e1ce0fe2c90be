"""Which recordings were made without taking the cap off, and in what order."""

from collections.abc import Sequence
from dataclasses import replace

from rtbci.signals.recording import Recording

LONGEST_BREAK = 2 * 3600.0
"""Seconds. After a longer one the cap has been off, or its gel has dried."""
UNDATED = "undated"


def with_sittings(recordings: Sequence[Recording]) -> list[Recording]:
    """The recordings, oldest first, each with a sitting. One that names none gets it from its time.

    That is its date, or else the recorder's clock. Without either, recordings count as one sitting.
    """
    placed = []
    latest: dict[tuple[str, int], tuple[str, float]] = {}
    for recording in sorted(recordings, key=_age):
        own, (kind, begin, _) = recording.provenance, _age(recording)
        sitting, end = latest.get((own.person, kind), ("", 0.0))
        if own.sitting:
            sitting = own.sitting
        elif not sitting or (kind and begin - end > LONGEST_BREAK):
            clock = f"clock{begin:.0f}" if kind else UNDATED
            sitting = own.start.strftime("%Y%m%dT%H%M%S") if own.start else clock
        latest[own.person, kind] = sitting, begin + recording.duration
        placed.append(replace(recording, provenance=replace(own, sitting=sitting)))
    return placed


def _age(recording: Recording) -> tuple[int, float, str]:
    """Whether it has no time (0), only a clock (1) or a date (2); its start in seconds; and its name."""
    name, start, stamps = recording.info.name, recording.provenance.start, recording.stamps
    if start:
        return 2, start.timestamp(), name
    return (1, float(stamps[0]), name) if stamps is not None and len(stamps) else (0, 0.0, name)
