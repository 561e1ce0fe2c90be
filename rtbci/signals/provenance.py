"""Whose EEG a recording holds, and from when."""

import re
from dataclasses import dataclass
from datetime import UTC, datetime

from rtbci.signals.errors import RtbciError

_CODE = re.compile(r"[A-Za-z0-9]{1,16}")
_NO_DATE = 1985
"""Anonymisers, and recorders without a clock, write this year or an earlier one."""


@dataclass(frozen=True)
class Provenance:
    """Each part is empty where the recording does not say."""

    person: str = ""
    """A code, and never a name."""
    sitting: str = ""
    """The same for all that was recorded without taking the cap off."""
    start: datetime | None = None
    """With its time zone. A file that gives none is taken to be in UTC."""


def check_code(text: str) -> str:
    """A person's code as it is stored. It must do as part of a file's name on any system, and in BIDS."""
    if not _CODE.fullmatch(code := text.strip()):
        raise RtbciError(
            f"Expected a person's code of 1 to 16 letters and digits, such as P07, got {text[:40]!r}. "
            "Use no name."
        )
    return code.upper()


def local_time() -> datetime:
    return datetime.now().astimezone().replace(microsecond=0)


def new_sitting() -> str:
    return local_time().strftime("%Y%m%dT%H%M%S")


def read_time(value: str | datetime | None) -> datetime | None:
    """A time from a file, as text in ISO 8601 or not. None if it is no time, or stands in for one."""
    try:
        time = datetime.fromisoformat(value) if isinstance(value, str) else value
    except ValueError:
        return None
    if time is None or not _NO_DATE < time.year < 3000:
        return None
    return time if time.tzinfo else time.replace(tzinfo=UTC)
