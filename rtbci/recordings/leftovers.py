"""The events and labels that make no trial, so that none is dropped without a word."""

from collections import Counter
from collections.abc import Sequence

from rtbci.recordings.event_names import plain
from rtbci.recordings.labels import quoted
from rtbci.recordings.meanings import REST_WORDS
from rtbci.signals.commands import COMMANDS, STOP
from rtbci.signals.errors import listing
from rtbci.signals.recording import Recording


def unused_events(recordings: Sequence[Recording]) -> dict[str, int]:
    """How often each event comes that means no command, the commonest first."""
    counts = Counter(e.label for recording in recordings for e in recording.events if e.label not in COMMANDS)
    return dict(counts.most_common())


def unmatched_labels(recordings: Sequence[Recording]) -> list[str]:
    """Warnings of what `--labels` names and no recording has, and of cues that lie outside the signal."""
    keys = recordings[0].unmatched if recordings else ()
    warnings = []
    if nowhere := [key for key in keys if all(key in recording.unmatched for recording in recordings)]:
        warnings.append(f"--labels names {listing(nowhere)}, but no file has such an event or such a name.")
    for recording in recordings:
        cues = [event for event in recording.events if event.label in COMMANDS]
        outside = sum(not 0 <= cue.onset < recording.duration for cue in cues)
        if 0 < outside < len(cues):
            warnings.append(f"{recording.info.name}: {outside} of its cues lie outside the signal, unused.")
    return warnings


def unused_words(recordings: Sequence[Recording]) -> str:
    """A sentence on the events that were not used, with the way to use them; empty if all were."""
    if not (unused := unused_events(recordings)):
        return ""
    rest = [label for label in unused if any(word in plain(label) for word in REST_WORDS)]
    has_stop = any(event.label == STOP for recording in recordings for event in recording.events)
    advice = ""
    if not has_stop:
        advice = f" If one is rest, add it to --labels, as in '{quoted((rest or [*unused])[0][:60])}={STOP}'."
    return f"Events not used: {counted(unused)}.{advice}"


def counted(counts: dict[str, int], most: int = 12) -> str:
    return listing((f"{label[:60]} ({count})" for label, count in counts.items()), most)
