"""Which event means which command."""

import fnmatch
from dataclasses import dataclass, field
from pathlib import Path

from rtbci.signals.bundled import locate
from rtbci.signals.commands import COMMANDS
from rtbci.signals.errors import RtbciError, unknown
from rtbci.signals.recording import Event, Recording
from rtbci.signals.settings import build
from rtbci.signals.text import read_toml


@dataclass(frozen=True)
class FileRule:
    """What the events mean in the files whose names match."""

    match: tuple[str, ...] = ("*",)
    events: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Description:
    """A data set: where it is from, its terms, and what its events mean."""

    title: str = ""
    source: str = ""
    terms: str = ""
    files: tuple[FileRule, ...] = ()

    def apply(self, recording: Recording, path: Path) -> tuple[Event, ...]:
        """The recording's events, renamed where a rule gives them a meaning."""
        meanings = {name: name for name in COMMANDS}
        for rule in self.files:
            if any(fnmatch.fnmatch(path.name.lower(), pattern.lower()) for pattern in rule.match):
                meanings |= {name.casefold(): meaning for name, meaning in rule.events.items()}
        return tuple(
            Event(event.onset, event.duration, meanings.get(event.label.strip().casefold(), event.label))
            for event in sorted(recording.events)
        )


def parse_labels(labels: str | None) -> Description:
    """Understand `769=left,770=right`, or the name or path of a description."""
    if not labels:
        return Description()
    if "=" not in labels:
        path = locate("replay", labels, "data set description")
        return build(Description, read_toml(path, "data set description"), str(path))
    events = {}
    for pair in filter(str.strip, labels.split(",")):
        event, _, command = (part.strip() for part in pair.rpartition("="))
        if not event:
            raise RtbciError(f"Expected --labels such as 769=left,770=right, got {pair!r} in it.")
        if command.lower() not in COMMANDS:
            raise unknown("command", command, COMMANDS)
        events[event] = command.lower()
    return Description(files=(FileRule(events=events),))
