"""Recordings that belong in one model only if somebody means it."""

from collections.abc import Sequence

from rtbci.signals.errors import RtbciError, listing
from rtbci.signals.recording import Recording


class Pooling(RtbciError):
    """Training was not told that it may pool these recordings."""


def pooling(recordings: Sequence[Recording]) -> str:
    """What training on all of these would mix; empty if nothing."""
    people = sorted({run.provenance.person for run in recordings} - {""})
    simulated = [run.info.name for run in recordings if run.info.simulated]
    mixed = [f"{len(people)} people ({listing(people)})"] if len(people) > 1 else []
    if 0 < len(simulated) < len(recordings):
        mixed.append(f"simulated EEG ({listing(simulated, most=4)}) with real EEG")
    return ", and ".join(mixed)


def always_allowed(recordings: Sequence[Recording]) -> bool:
    """Whether rtbci 0.1 could have pooled these. Scripts do so without a yes, and must go on working.

    Its recordings name no person, and its simulated ones have no date.
    """
    return not any(
        run.provenance.person or (run.info.simulated and run.provenance.start) for run in recordings
    )


def check_pooling(recordings: Sequence[Recording], how_to_agree: str = "") -> None:
    if mixed := pooling(recordings):
        raise Pooling(
            f"These recordings would pool {mixed}. A model is for one person: leave the others out"
            f"{how_to_agree and f', or {how_to_agree} if you mean it'}."
        )
