"""Whether the trials of some recordings are enough to learn from, and to believe what is learnt."""

import statistics
from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence
from itertools import combinations, groupby, pairwise

from rtbci.recordings.leftovers import counted
from rtbci.recordings.trials import outside_the_signal, trials
from rtbci.signals.commands import COMMANDS
from rtbci.signals.errors import RtbciError, listing
from rtbci.signals.recording import Event, Recording
from rtbci.training.figures import SETTLED

FEWEST_TRIALS = 4


def find_classes(recordings: Sequence[Recording]) -> tuple[str, ...]:
    """The commands that the recordings hold trials of; at least two, with enough usable trials each."""
    if not recordings:
        raise RtbciError("Expected at least one recording, got none.")
    found = [(recording, trial) for recording in recordings for trial in trials(recording)]
    counts = Counter(trial.label for _, trial in found)
    if len(counts) < 2:
        raise RtbciError(_why_no_classes(recordings))
    few = [f"{label} has {count}" for label, count in counts.items() if count < FEWEST_TRIALS]
    if few:
        raise RtbciError(
            f"Too few trials: {listing(few)}, and each class needs at least {FEWEST_TRIALS}. "
            "Record more, or leave that class out of --labels."
        )
    classes = tuple(name for name in COMMANDS if name in counts)
    lasting = Counter(trial.label for _, trial in found if trial.duration > SETTLED)
    if short := [name for name in classes if lasting[name] < FEWEST_TRIALS]:
        raise RtbciError(_why_short(recordings, short))
    whole = {trial.label for recording, trial in found if _has_stretch(recording, trial)}
    if broken := [name for name in classes if name not in whole]:
        raise RtbciError(
            f"No trial of {listing(broken)} has {SETTLED:g} s of signal in one piece: the recordings have "
            f"{sum(len(run.joints) for run in recordings)} joints, where samples were lost or time was set "
            "back. See 'rtbci info', mend the link, and record again."
        )
    return classes


def take_turns(recordings: Sequence[Recording]) -> bool:
    """Whether every class comes several times over, among the others, and not in a time of its own."""
    dated = {run.provenance.start: run for run in recordings if run.provenance.start}
    in_order = [run for _, run in sorted(dated.items())] if len(dated) == len(recordings) else []
    if in_order or len(recordings) == 1:
        labels = [trial.label for run in in_order or recordings for trial in trials(run)]
        # Two classes may each alternate with rest, and yet one be over before the other begins.
        pairs = ([label for label in labels if label in pair] for pair in combinations(set(labels), 2))
        enough = min(_turns(labels).values(), default=0) >= FEWEST_TRIALS
        return enough and all(_turns(pair).total() > 2 for pair in pairs)
    # In what order the files were recorded is unknown, so only turns within one count.
    each = [_turns([trial.label for trial in trials(run)]) for run in recordings]
    turns = sum((own for own in each if len(own) > 1), Counter[str]())
    return all(turns[label] >= FEWEST_TRIALS for own in each for label in own)


def _turns(labels: Sequence[str]) -> Counter[str]:
    return Counter(label for label, _ in groupby(labels))


def _has_stretch(recording: Recording, trial: Event) -> bool:
    start, stop = (round(time * recording.sfreq) for time in (trial.onset, trial.onset + trial.duration))
    joints = recording.joints
    edges = [start, *joints[bisect_right(joints, start) : bisect_right(joints, stop)], stop]
    return max(b - a for a, b in pairwise(edges)) >= SETTLED * recording.sfreq


def _why_no_classes(recordings: Sequence[Recording]) -> str:
    for run in recordings:
        if len(run.events) > 1 and not any(0 <= event.onset < run.duration for event in run.events):
            return f"{run.info.name}: {outside_the_signal(run.events)}"
    found = Counter(event.label for recording in recordings for event in recording.events)
    advice = (
        "Say what they mean with --labels, such as '--labels 769=left,770=right' or '--labels physionet'."
        if found
        else "If they stand in a file of their own, give it with --events. If each file is of one task, say "
        "which with --labels, such as \"--labels 'rest*=stop,left*=left'\"."
    )
    return (
        f"Expected events for at least two of {listing(COMMANDS)}; "
        f"found: {counted(dict(sorted(found.items())), most=24)}. {advice}"
    )


def _why_short(recordings: Sequence[Recording], classes: Sequence[str]) -> str:
    stated = [e.duration for run in recordings for e in run.events if e.label in classes]
    length = statistics.median(t.duration for run in recordings for t in trials(run) if t.label in classes)
    advice = (
        "If the events mark only the cue, say how long the imagery lasts: add duration=4 to --labels."
        if 0 < statistics.median(stated) <= SETTLED
        else "Each is ended by the next cue. Give a command only to the events that begin a trial."
    )
    return f"Trials of {listing(classes)} last {length:.3g} s; a decoder needs over {SETTLED:g} s. {advice}"
