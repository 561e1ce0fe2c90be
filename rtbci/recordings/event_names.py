"""Finding the events that a user means by a name or a pattern."""

import fnmatch
import re
import unicodedata
from collections.abc import Collection

from rtbci.signals.markers import tidy_label

_STIMULUS = re.compile(r"s0*(\d+)")


def plain(label: str) -> str:
    """The form in which names are compared."""
    return " ".join(tidy_label(unicodedata.normalize("NFKC", label)).casefold().split())


def is_pattern(key: str) -> bool:
    """A lone `*` stands for every file, and for no event."""
    return key != "*" and any(sign in key for sign in "*?[")


def find_events(keys: Collection[str], labels: Collection[str], patterns: bool = True) -> dict[str, str]:
    """The key that names each label. Only a key that names none exactly is read more loosely."""
    spellings = {label: _spellings(label) for label in labels}
    found = {
        label: key for label, own in spellings.items() if (key := next((s for s in own if s in keys), None))
    }
    unspent = [key for key in keys if key not in set(found.values())]
    squeezed = {key.replace(" ", ""): key for key in unspent}
    globs = {key: re.compile(fnmatch.translate(key)) for key in unspent if patterns and is_pattern(key)}
    for label, own in spellings.items() if unspent else ():
        near = [squeezed[name] for name in _loose_spellings(own) if name in squeezed]
        near += [key for key, glob in globs.items() if any(map(glob.match, own))]
        if near:
            found.setdefault(label, near[0])
    return found


def _spellings(label: str) -> list[str]:
    """`Stimulus/S  1` can be called `S 1`."""
    return [plain(label), plain(label.rpartition("/")[2])]


def _loose_spellings(spellings: list[str]) -> list[str]:
    """It can also be called `S1`, and `1`."""
    names = [name.replace(" ", "") for name in spellings]
    return [*names, *(match[1] for name in names if (match := _STIMULUS.fullmatch(name)))]
