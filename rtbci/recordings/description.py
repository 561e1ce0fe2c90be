"""A data set's description: where it is from, what its files do not say, and what its events mean."""

import fnmatch
from dataclasses import dataclass, field, replace
from pathlib import Path

from rtbci.recordings.hints import Hints
from rtbci.signals.bundled import bundled, locate
from rtbci.signals.commands import COMMANDS
from rtbci.signals.errors import unknown
from rtbci.signals.settings import build, require
from rtbci.signals.text import read_toml

_OTHER_NAMES = {"eegmmidb": "physionet"}
_WHAT = "data set description"
FORMAT = 2
"""Format 1 has no `offset`."""


@dataclass(frozen=True)
class FileRule:
    """The tasks in the files whose names match."""

    match: tuple[str, ...] = ("*",)
    events: dict[str, str] = field(default_factory=dict)
    """The task for each event."""
    whole: str = ""
    """The task of the whole file."""


@dataclass(frozen=True)
class Description:
    title: str = ""
    source: str = ""
    terms: str = ""
    sfreq: float | None = None
    channels: tuple[str, ...] | None = None
    unit: str | None = None
    trim_end: float = 0.0
    """Seconds at the end of each file that are no EEG."""
    offset: float = 0.0
    """Seconds from an event to the start of its task."""
    duration: float | None = None
    """How long a task lasts, where its event marks only the cue."""
    pseudo_trials: bool = False
    """Events are long stretches of one task, to be cut into trials."""
    files: tuple[FileRule, ...] = ()
    commands: dict[str, str] = field(default_factory=dict)
    """The command for each task that is not named after one."""

    def __post_init__(self) -> None:
        require(self.trim_end >= 0, "trim_end", "0 s or more", self.trim_end)
        require(self.duration is None or self.duration > 0, "duration", "above 0 s", self.duration)
        require(abs(self.offset) <= 3600, "offset", "within an hour", self.offset)
        self.complete(Hints())
        for command in self.commands.values():
            if command.strip().lower() not in COMMANDS:
                raise unknown("command", command, COMMANDS)

    def complete(self, hints: Hints) -> Hints:
        """The user's hints, with the description's where they give none."""
        return replace(
            hints,
            sfreq=hints.sfreq or self.sfreq,
            channels=hints.channels or self.channels,
            unit=hints.unit or self.unit,
        )

    def rules(self, path: Path) -> list[FileRule]:
        return [rule for rule in self.files if any(matches(path, pattern) for pattern in rule.match)]


def shipped_descriptions() -> list[str]:
    return [*bundled("replay"), *_OTHER_NAMES]


def load_description(name: str) -> Description:
    """Read a bundled description by its name, or the user's own by its path."""
    path = locate("replay", _OTHER_NAMES.get(name.lower(), name), _WHAT)
    return build(Description, read_toml(path, _WHAT, FORMAT), str(path))


def matches(path: Path, pattern: str) -> bool:
    """Whether a pattern fits a file's name, with or without its ending, or the end of its path."""
    pattern = pattern.strip().lower().replace("\\", "/").removeprefix("./")
    tail = "/".join(path.absolute().as_posix().lower().split("/")[-1 - pattern.count("/") :])
    names = (tail, tail.removesuffix(path.suffix.lower()))
    return any(name == pattern or fnmatch.fnmatchcase(name, pattern) for name in names)
