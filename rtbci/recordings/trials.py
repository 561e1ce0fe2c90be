"""The stretches of a recording in which the person meant a command."""

from bisect import bisect_right

from rtbci.signals.commands import COMMANDS
from rtbci.signals.recording import Event, Recording

BARE_MARKER_SECONDS = 4.0
"""How long a cue lasts when its event has no duration."""


def trials(recording: Recording) -> list[Event]:
    """The events named after a command, each ending by the next one and by the end of the recording."""
    cues = sorted({e for e in recording.events if e.label in COMMANDS and 0 <= e.onset < recording.duration})
    limits = [*(cue.onset for cue in cues), recording.duration]
    return [
        Event(
            cue.onset,
            min(cue.duration or BARE_MARKER_SECONDS, limits[bisect_right(limits, cue.onset)] - cue.onset),
            cue.label,
        )
        for cue in cues
    ]
