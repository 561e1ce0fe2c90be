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


def pseudo_trials(stretch: Event) -> list[Event]:
    """A long stretch of one task as equal trials of about 4 s, so that it can be split and counted."""
    count = max(1, round(stretch.duration / BARE_MARKER_SECONDS))
    length = stretch.duration / count
    return [Event(stretch.onset + index * length, length, stretch.label) for index in range(count)]
