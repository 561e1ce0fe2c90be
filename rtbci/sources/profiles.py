"""Amplifier profiles: a source and its settings under one name, kept in a TOML file."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from rtbci.signals.bundled import bundled
from rtbci.signals.errors import RtbciError, listing, unknown
from rtbci.signals.settings import build, require, split_address
from rtbci.signals.text import read_toml
from rtbci.sources.kinds import SOURCES
from rtbci.sources.lsl_search import Match

FORMAT = 2
_OWN_KEYS = ("source", "description", "required")
_WORTH = {"unit", "scale"}
"""Two ways to say the same, so that either overrides both."""
_EXAMPLES = {"channels": "C3+Cz+C4", "gain": "10000", "serial_port": "COM3"}


@dataclass(frozen=True)
class Profile:
    name: str
    source: str
    """`kind` or `kind:target`."""
    description: str = ""
    required: tuple[str, ...] = ()
    """Settings that only the user can know."""
    settings: dict[str, Any] = field(default_factory=dict)

    @property
    def needs(self) -> tuple[str, ...]:
        return tuple(key for key in self.required if key not in self.settings)

    def refine(self, target: str, settings: Mapping[str, Any]) -> "Profile":
        """This profile with another target, if one is given, and with these settings over its own."""
        source = f"{self.source.partition(':')[0]}:{target}" if target else self.source
        replaced = _WORTH if _WORTH & settings.keys() else set()
        kept = {key: value for key, value in self.settings.items() if key not in replaced}
        return replace(self, source=source, settings={**kept, **settings})

    def check_complete(self) -> None:
        if self.needs:
            example = "".join(f",{key}={_EXAMPLES.get(key, '...')}" for key in self.needs)
            raise RtbciError(
                f"The profile {self.name} cannot know your {listing(self.needs)}, and does not guess. "
                f"Add your own values after the source, as in '{example}', or write them into a profile."
            )


def shipped_profile(name: str) -> Profile | None:
    """The profile that ships under this name, however it is punctuated: `g.USBamp` is `gusbamp`."""
    path = {_fold(stem): path for stem, path in bundled("hardware").items()}.get(_fold(name))
    return load_profile(path) if path else None


def shipped_profiles() -> list[Profile]:
    return [load_profile(path) for path in bundled("hardware").values()]


def fitting_profile(stream: Any) -> Profile | None:
    """The shipped profile whose `match` describes this LSL stream."""
    for profile in shipped_profiles():
        if "match" in profile.settings and build(Match, profile.settings["match"], "[match]").fits(stream):
            return profile
    return None


def load_profile(path: Path) -> Profile:
    """Read a profile. Its source may be a shipped profile, whose settings it then overrides."""
    table = {key.lower(): value for key, value in read_toml(path, "amplifier profile", FORMAT).items()}
    own = {key: table.pop(key) for key in _OWN_KEYS if key in table}
    profile = build(Profile, {"name": path.stem, **own, "settings": table}, f"the profile {path}")
    kind, target, options = split_address(profile.source)
    require(not options, f"the source in {path}", "without settings, which are keys", profile.source)
    if kind in SOURCES:
        return replace(profile, source=f"{kind}:{target}")
    base = shipped_profile(kind)
    if base is None:
        raise unknown(f"source in {path}", kind, [*SOURCES, *bundled("hardware")])
    return replace(
        base.refine(target, profile.settings),
        name=profile.name,
        description=profile.description or base.description,
        required=tuple(dict.fromkeys(base.required + profile.required)),
    )


def _fold(name: str) -> str:
    return re.sub(r"[\s._-]", "", name.lower())
