"""Turning a recording's events into the cues of commands. What was recorded live comes this way too."""

import difflib
from collections.abc import Collection, Sequence
from dataclasses import replace
from pathlib import Path

from rtbci.recordings.description import Description, matches
from rtbci.recordings.event_names import find_events, plain
from rtbci.recordings.labels import IGNORE
from rtbci.recordings.trials import merge_repeats, pseudo_trials
from rtbci.signals.commands import COMMANDS, STOP
from rtbci.signals.errors import listing
from rtbci.signals.recording import Event, Recording

REST_WORDS = ("rest", "idle", "relax", "neutral")
_MOST_FOR_SPELLING = 200


def apply_labels(
    recording: Recording, path: Path, description: Description, pairs: dict[str, str], tasks: bool = False
) -> Recording:
    """Name the events after their commands; with `tasks`, keep just the events that name a task."""
    rules = description.rules(path)
    task_of = {plain(event): plain(task) for rule in rules for event, task in rule.events.items()}
    # A pair takes its command away from the task that the description gave it to.
    offered = {} if tasks else {plain(task): plain(to) for task, to in description.commands.items()}
    command_of = {task: to for task, to in offered.items() if to not in pairs.values()} | pairs
    for_file = [key for key in pairs if matches(path, key)]
    labels = {event.label for event in (*recording.events, *recording.spare_events)}
    meanings, spent = _meanings(labels, task_of, command_of, bool(for_file))
    notes = []
    if not (pairs or tasks or description.files or description.commands) and (
        rest := _rest(recording, meanings)
    ):
        meanings |= dict.fromkeys(rest, STOP)
        notes.append(f"Its events {listing(map(repr, rest))} are taken for {STOP}.")
    events = _with_spares(recording, meanings)
    others = [event for event in events if event.label not in meanings]
    named = [replace(event, label=meanings[event.label]) for event in events if event.label in meanings]
    if description.duration or description.pseudo_trials:
        # These are about the trial, and not about each repeat of its marker.
        named = merge_repeats(named, recording)
    named = [Event(e.onset + description.offset, description.duration or e.duration, e.label) for e in named]
    if description.pseudo_trials:
        named, others = ([piece for e in some for piece in pseudo_trials(e)] for some in (named, others))
    wholes = [pairs[key] for key in for_file]
    wholes += [command_of.get(task, task) for rule in rules if (task := plain(rule.whole))]
    if wholes and not named:
        sfreq, segments = recording.sfreq, recording.segments()
        stretches = [Event(start / sfreq, (stop - start) / sfreq, wholes[0]) for start, stop in segments]
        named = [piece for stretch in stretches for piece in pseudo_trials(stretch)]
    kept = [event for event in named if event.label != IGNORE]
    notes += _misspelt(pairs, labels - meanings.keys())
    if description.files and not rules:
        patterns = listing(pattern for rule in description.files for pattern in rule.match)
        notes.append(f"The description knows only files named {patterns}. Restore its name.")
    spent |= {*for_file, *(plain(rule.whole) for rule in rules)}
    return replace(
        recording,
        events=tuple(sorted(kept if tasks and kept else kept + others)),
        spare_events=(),
        unmatched=tuple(key for key, to in pairs.items() if key not in spent and to != IGNORE),
        notes=(*recording.notes, *(f"{path.name}: {note}" for note in notes)),
    )


def _meanings(
    labels: Collection[str], task_of: dict[str, str], command_of: dict[str, str], names_file: bool
) -> tuple[dict[str, str], set[str]]:
    """What each label means, if anything, and the keys of `command_of` that were of use."""
    tasks = {label: task_of[key] for label, key in find_events(task_of, labels).items()}
    keys = find_events(command_of, labels)
    # Patterns that fit the file's name are meant for it, unless they tell its events apart.
    if names_file and len({command_of[key] for key in keys.values()}) < 2:
        keys = find_events(command_of, labels, patterns=False)
    keys = {label: task for label, task in tasks.items() if task in command_of} | keys
    own = {label: plain(label) for label in labels if plain(label) in COMMANDS}
    return own | tasks | {label: command_of[key] for label, key in keys.items()}, set(keys.values())


def _rest(recording: Recording, meanings: dict[str, str]) -> list[str]:
    """The labels that say rest, in a file that names its movements itself and has no stop."""
    if not meanings or STOP in meanings.values():
        return []
    return sorted({event.label for event in recording.events if plain(event.label) in REST_WORDS})


def _with_spares(recording: Recording, meanings: dict[str, str]) -> Sequence[Event]:
    """A spare event that has a meaning takes the place of whatever begins with it."""
    spares = [event for event in recording.spare_events if event.label in meanings]
    taken = {round(event.onset * recording.sfreq) + near for event in spares for near in (-1, 0, 1)}
    return [*spares, *(e for e in recording.events if round(e.onset * recording.sfreq) not in taken)]


def _misspelt(pairs: dict[str, str], unnamed: Collection[str]) -> list[str]:
    """A slip in one of several pairs would otherwise lose a class without a word."""
    words = [plain(label) for label in sorted(unnamed)[:_MOST_FOR_SPELLING]]
    return [
        f"--labels names {key!r}, and this file has {near[0]!r}. Check the spelling."
        for key in pairs
        if not key[-1].isdigit() and (near := difflib.get_close_matches(key, words, n=1, cutoff=0.85))
    ]
