"""What the user writes after `--labels`."""

import difflib
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from rtbci.recordings.datasets.options import OPTIONS, DatasetOptions
from rtbci.recordings.description import Description, load_description, shipped_descriptions
from rtbci.recordings.event_names import plain
from rtbci.signals.commands import COMMANDS
from rtbci.signals.errors import RtbciError, listing, unknown
from rtbci.signals.settings import build

IGNORE = "ignore"
_TIMING = ("offset", "duration")
_ITEM = re.compile(r"""\s*(?:"(?P<quoted>(?:[^"]|"")*)"|'(?P<single>[^']*)')\s*=(?P<to>[^,;=]*)(?=[,;]|$)""")
_SEPARATOR = re.compile(r"[,;]|$")
_LISTS_OF_EVENTS = (".tsv", ".csv", ".txt")


@dataclass(frozen=True)
class Labels:
    description: Description | None = None
    pairs: dict[str, str] = field(default_factory=dict)
    """The meaning of an event, of a description's task, or of the files whose names match."""
    options: DatasetOptions = field(default_factory=DatasetOptions)
    timing: dict[str, float] = field(default_factory=dict)
    """`offset` and `duration`, which override the description's."""


def parse_labels(text: str, tasks: bool = False) -> Labels:
    """Understand a list of a description, `event=command` pairs and options. `tasks` allows any meaning."""
    text = text.strip()
    is_path = text.lower().endswith(".toml") and "=" not in text and _is_file(text)
    descriptions, options, timing = [], {}, {}
    pairs: dict[str, str] = {}
    for key, value in [(None, text)] if is_path else _items(text):
        meaning = value.lower()
        is_meaning = meaning in (*COMMANDS, IGNORE)
        if key is None and meaning not in COMMANDS:
            descriptions.append(value)
        elif key is not None and not (key and value):
            raise RtbciError(f"Expected --labels such as 769=left,770=right, got '{key}={value}' in it.")
        elif key and key.lower() in OPTIONS and not is_meaning:
            options[key.lower()] = value
        elif key and key.lower() in _TIMING and not is_meaning:
            timing[key.lower()] = value.removesuffix("s")
        elif not tasks and not is_meaning:
            raise unknown("command", value, (*COMMANDS, IGNORE))
        elif pairs.setdefault(plain(key or "*"), meaning) != meaning:
            raise RtbciError(f"--labels gives {key or 'every file'} two meanings. Keep one.")
    if lists := [name for name in descriptions if name.lower().endswith(_LISTS_OF_EVENTS)]:
        raise RtbciError(f"--labels says what events mean. Give a list of them as '--events {lists[0]}'.")
    loaded = [load_description(name) for name in descriptions]
    if len(loaded) > 1:
        raise RtbciError(f"Expected one data set in --labels, got {listing(descriptions)}. Keep one.")
    timed = build(Description, timing, "--labels")
    return Labels(
        next(iter(loaded), None),
        pairs,
        build(DatasetOptions, options, "--labels"),
        {key: getattr(timed, key) for key in timing},
    )


def labels_text(meanings: Mapping[str, str]) -> str:
    """What to write after `--labels` to give these events these meanings."""
    return ",".join(f"{quoted(label)}={meaning}" for label, meaning in meanings.items())


def quoted(label: str) -> str:
    """The label as it must stand before `=`."""
    return '"' + label.replace('"', '""') + '"' if re.search("[,;\"']", label) else label


def labels_in_address(text: str | None) -> str | None:
    """After a source, commas separate settings, so the items of the list are joined with +."""
    return text and re.sub(r"(?i)(=\s*[\w.-]+\s*|\.toml)\+|\+(?=(?:offset|duration)=)", r"\1,", text)


def _items(text: str) -> Iterator[tuple[str | None, str]]:
    """What stands before and after each `=`; None and the word for an item without one.

    A word that means nothing by itself begins the name of an event that has commas in it.
    """
    start = position = 0
    while position < len(text):
        if start == position and (match := _ITEM.match(text, position)):
            yield (match["single"] or (match["quoted"] or "").replace('""', '"')), match["to"].strip()
            start = position = match.end() + 1
            continue
        end = next(_SEPARATOR.finditer(text, position)).start()
        key, equals, value = (part.strip() for part in text[start:end].rpartition("="))
        if equals:
            yield key, value
        elif "=" in text[end:] and (start < position or not _stands_alone(value)):
            position = end + 1
            continue
        elif value:
            yield None, value
        start = position = end + 1


def _stands_alone(word: str) -> bool:
    """Whether this is a command or a description, or a slip for one."""
    lower, shipped = word.lower(), shipped_descriptions()
    named = lower in COMMANDS or lower.endswith((".toml", *_LISTS_OF_EVENTS))
    return not word or named or bool(difflib.get_close_matches(lower, shipped, 1, 0.8)) or _is_file(word)


def _is_file(text: str) -> bool:
    try:
        return Path(text).expanduser().is_file()
    except (OSError, ValueError, RuntimeError):  # too long, or not a path at all
        return False
