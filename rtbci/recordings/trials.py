"""The stretches of a recording in which the person meant a command."""

import statistics
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from itertools import pairwise

from rtbci.signals.commands import COMMANDS
from rtbci.signals.recording import Event, Recording

BARE_MARKER_SECONDS = 4.0
"""How long a cue lasts when its event has no duration."""
_REPEAT = 1.5
"""Seconds within which a marker that comes again is no new trial: one so short would give no decision."""


def trials(recording: Recording) -> list[Event]:
    """The events named after a command, each ending by the next one and by the end of the recording."""
    inside = {e for e in recording.events if e.label in COMMANDS and 0 <= e.onset < recording.duration}
    cues = merge_repeats(inside, recording)
    limits = [*(cue.onset for cue in cues), recording.duration]
    return [
        Event(
            cue.onset,
            min(cue.duration or BARE_MARKER_SECONDS, limits[bisect_right(limits, cue.onset)] - cue.onset),
            cue.label,
        )
        for cue in cues
    ]


def outside_the_signal(events: Sequence[Event]) -> str:
    """The words for events of which none falls among the samples."""
    first, last = events[0].onset, events[-1].onset
    return (
        f"All {len(events)} markers lie outside the signal ({first:.0f} to {last:.0f} s from its start): "
        "they are on another clock. Stamp them by the EEG's clock, or list their times for --events."
    )


def merge_repeats(cues: Iterable[Event], recording: Recording) -> list[Event]:
    """One event for each trial, where its marker is sent again and again."""
    joints = sorted(joint / recording.sfreq for joint in recording.joints)

    def repeats(before: Event, cue: Event) -> bool:
        # A joint falls on a sample, and an onset perhaps a little beside it.
        stretches = {bisect_right(joints, event.onset + 0.005) for event in (before, cue)}
        adjoins = not before.duration or cue.onset <= before.onset + before.duration + 0.01
        soon = cue.onset - before.onset <= _REPEAT
        return cue.label == before.label and soon and adjoins and len(stretches) == 1

    ordered = sorted(cues)
    steps = [cue.onset - before.onset for before, cue in pairwise(ordered) if repeats(before, cue)]
    usual = statistics.median(steps) if steps else 0.0
    groups: list[list[Event]] = []
    for cue in ordered:
        # A longer wait than between repeats is the pause before the next trial of that class.
        paused = groups and cue.onset - groups[-1][-1].onset > max(1.4 * usual, _REPEAT / 2)
        if groups and not paused and repeats(groups[-1][-1], cue):
            groups[-1].append(cue)
        else:
            groups.append([cue])
    return [_merged(group, usual) if len(group) > 1 else group[0] for group in groups]


def _merged(repeats: Sequence[Event], step: float) -> Event:
    length = max(cue.onset + (cue.duration or step) for cue in repeats) - repeats[0].onset
    is_bare = length < _REPEAT and not any(cue.duration for cue in repeats)
    return Event(repeats[0].onset, 0.0 if is_bare else length, repeats[0].label)


def pseudo_trials(stretch: Event) -> list[Event]:
    """A long stretch of one task as equal trials of about 4 s, so that it can be split and counted."""
    count = max(1, round(stretch.duration / BARE_MARKER_SECONDS))
    length = stretch.duration / count
    return [Event(stretch.onset + index * length, length, stretch.label) for index in range(count)]
