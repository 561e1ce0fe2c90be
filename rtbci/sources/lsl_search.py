"""Finding LSL streams."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from fnmatch import fnmatchcase
from typing import Any

from rtbci.signals import lsl
from rtbci.signals.text import decode_text

_FORGET = 5.0
_STEP = 0.05


@dataclass(frozen=True)
class Match:
    """What a make's stream looks like. A stream fits if all that is given holds."""

    names: tuple[str, ...] = ()
    """Any of these, where `*` stands for anything."""
    source_ids: tuple[str, ...] = ()
    """A stream with any of these needs none of the names."""
    except_source_ids: tuple[str, ...] = ()
    """Those of other devices, whose programs give their streams the same names."""
    type: str | None = None
    channel_count: int | None = None
    sfreq: float | None = None

    def fits(self, stream: Any) -> bool:
        known = _among(stream.name, self.names) or _among(stream.source_id, self.source_ids)
        return (
            is_sampled(stream)
            and (known or not (self.names or self.source_ids))
            and not self.excepts(stream)
            and (self.type is None or self.type.casefold() == text(stream.type).casefold())
            and self.channel_count in (None, stream.channel_count())
            and self.sfreq in (None, stream.nominal_srate())
        )

    def excepts(self, stream: Any) -> bool:
        return _among(stream.source_id, self.except_source_ids)

    def __str__(self) -> str:
        ways = (("named", self.names), ("with source_id", self.source_ids))
        parts = (
            " or ".join(f"{way} {' or '.join(patterns)}" for way, patterns in ways if patterns),
            self.type and f"of type {self.type}",
            self.channel_count and f"with {self.channel_count} channels",
            self.sfreq and f"at {self.sfreq:g} Hz",
        )
        return " ".join(str(part) for part in parts if part)


def _among(field: Callable[[], str], patterns: tuple[str, ...]) -> bool:
    return any(fnmatchcase(text(field).casefold(), pattern.casefold()) for pattern in patterns)


def survey() -> Any:
    """A resolver whose `results` hold every stream in reach, and which goes on looking while it lives."""
    resolver = lsl.library().ContinuousResolver(forget_after=_FORGET)
    # In steps, so that time in which the whole process stood still is not counted as spent looking.
    for _ in range(round(lsl.SEARCH / _STEP)):
        time.sleep(_STEP)
    return resolver


def list_streams() -> list[Any]:
    """Every LSL stream in reach, as pylsl describes it."""
    return sorted(survey().results(), key=lambda stream: text(stream.name))


def is_sampled(stream: Any) -> bool:
    """Whether it carries numbers at a regular rate, as EEG does."""
    return bool(stream.channel_format() != lsl.library().cf_string and stream.nominal_srate() > 0)


def text(field: Callable[..., str], *arguments: str) -> str:
    """Read a field of a description. pylsl insists on UTF-8, while Windows programs write µ in Latin-1."""
    try:
        return field(*arguments).strip()
    except UnicodeDecodeError as error:
        return decode_text(error.object).strip()
