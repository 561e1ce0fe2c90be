"""Which event means which command."""

import difflib
import re
from dataclasses import dataclass, field, replace
from pathlib import Path

from rtbci.recordings.datasets.options import OPTIONS, Options
from rtbci.recordings.description import Description, load_description, matches
from rtbci.recordings.trials import pseudo_trials
from rtbci.signals.commands import COMMANDS
from rtbci.signals.errors import RtbciError, listing, unknown
from rtbci.signals.recording import Event, Recording
from rtbci.signals.settings import build

IGNORE = "ignore"
_MOST_FOR_SPELLING = 200


@dataclass(frozen=True)
class Labels:
    """What the user wrote after `--labels`."""

    description: Description | None = None
    pairs: dict[str, str] = field(default_factory=dict)
    """The meaning of an event, of a description's task, or of the files whose names match."""
    options: Options = field(default_factory=Options)


def parse_labels(text: str, tasks: bool = False) -> Labels:
    """Understand a list of a description, `event=command` pairs and options. `tasks` allows any meaning."""
    text = text.strip()
    is_path = text.lower().endswith(".toml") and "=" not in text and Path(text).expanduser().is_file()
    descriptions, options = [], {}
    pairs: dict[str, str] = {}
    for item in [text] if is_path else filter(str.strip, re.split(r"[,;]", text)):
        key, equals, value = (part.strip() for part in item.rpartition("="))
        meaning = value.lower()
        if not equals and meaning not in COMMANDS:
            descriptions.append(value)
        elif equals and not (key and value):
            raise RtbciError(f"Expected --labels such as 769=left,770=right, got {item!r} in it.")
        elif key.lower() in OPTIONS and meaning not in COMMANDS:
            options[key.lower()] = value
        elif not tasks and meaning not in (*COMMANDS, IGNORE):
            raise unknown("command", value, (*COMMANDS, IGNORE))
        elif pairs.setdefault(_plain(key or "*"), meaning) != meaning:
            raise RtbciError(f"--labels gives {key or 'every file'} two meanings. Keep one.")
    loaded = [load_description(name) for name in descriptions]
    if len(loaded) > 1:
        raise RtbciError(f"Expected one data set in --labels, got {listing(descriptions)}. Keep one.")
    return Labels(next(iter(loaded), None), pairs, build(Options, options, "--labels"))


def apply_labels(
    recording: Recording, path: Path, description: Description, pairs: dict[str, str], tasks: bool = False
) -> Recording:
    """Name the events after their commands; with `tasks`, keep just the events that name a task."""
    rules = description.rules(path)
    task_of = {_plain(event): _plain(task) for rule in rules for event, task in rule.events.items()}
    # A pair takes its command away from the task that the description gave it to.
    offered = {} if tasks else {_plain(task): _plain(to) for task, to in description.commands.items()}
    command_of = {task: to for task, to in offered.items() if to not in pairs.values()} | pairs

    def meaning(label: str) -> str | None:
        spellings = _spellings(label)
        task = next((task_of[name] for name in spellings if name in task_of), None)
        names = [*spellings, task] if task else spellings
        own = task or (spellings[0] if spellings[0] in COMMANDS else None)
        return next((command_of[name] for name in names if name in command_of), own)

    meanings = {label: meaning(label) for label in {event.label for event in recording.events}}
    named = [
        Event(event.onset, description.duration or event.duration, label)
        for event in recording.events
        if (label := meanings[event.label])
    ]
    others = [event for event in recording.events if not meanings[event.label]]
    if description.pseudo_trials:
        named, others = ([piece for e in events for piece in pseudo_trials(e)] for events in (named, others))
    wholes = [to for key, to in pairs.items() if matches(path, key)]
    wholes += [command_of.get(task, task) for rule in rules if (task := _plain(rule.whole))]
    if wholes and not named:
        sfreq, segments = recording.sfreq, recording.segments()
        stretches = [Event(start / sfreq, (stop - start) / sfreq, wholes[0]) for start, stop in segments]
        named = [piece for stretch in stretches for piece in pseudo_trials(stretch)]
    kept = [event for event in named if event.label != IGNORE]
    notes = _misspelt(pairs, [label for label, to in meanings.items() if not to], path)
    if description.files and not rules:
        patterns = listing(pattern for rule in description.files for pattern in rule.match)
        notes.append(f"{path.name}: The description knows only files named {patterns}. Restore its name.")
    events = kept if tasks and kept else kept + others
    return replace(recording, events=tuple(sorted(events)), notes=(*recording.notes, *notes))


def _plain(label: str) -> str:
    return " ".join(label.casefold().split())


def _spellings(label: str) -> list[str]:
    """`Stimulus/S  1` can be called `S 1`, and `769.0` can be called `769`."""
    plain = _plain(label)
    return [plain, plain.rpartition("/")[2], plain.removesuffix(".0")]


def _misspelt(pairs: dict[str, str], unnamed: list[str], path: Path) -> list[str]:
    """A slip in one of several pairs would otherwise lose a class without a word."""
    words = [_plain(label) for label in sorted(unnamed)[:_MOST_FOR_SPELLING]]
    return [
        f"{path.name}: --labels names {key!r}, and this file has {near[0]!r}. Check the spelling."
        for key in pairs
        if not key[-1].isdigit() and (near := difflib.get_close_matches(key, words, n=1, cutoff=0.85))
    ]
