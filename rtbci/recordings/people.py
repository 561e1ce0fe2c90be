"""Saying whose a recording is."""

from dataclasses import replace

from rtbci.signals.errors import RtbciError
from rtbci.signals.provenance import check_code
from rtbci.signals.recording import Recording


def attributed(recording: Recording, person: str) -> Recording:
    """The recording as this person's. Refuses one that says it is somebody else's."""
    code, own = check_code(person), recording.provenance
    if own.person not in ("", code):
        raise RtbciError(
            f"{recording.info.name} is a recording of {own.person}, not of {code}. Leave it out."
        )
    return replace(recording, provenance=replace(own, person=code))
