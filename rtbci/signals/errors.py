"""The error that users see, and wording shared by its messages."""

import difflib
from collections.abc import Iterable

_CONTROLS = {code: repr(chr(code))[1:-1] for code in (*range(32), *range(127, 160))}


class RtbciError(Exception):
    """A problem that the user can mend. The message says what was expected, what arrived and what to do."""


def listing(names: Iterable[object], most: int = 24) -> str:
    """Join names for a message of one line: control characters are spelt out, and a long list is cut."""
    items = [str(name).translate(_CONTROLS) for name in names]
    rest = f" and {len(items) - most} more" if len(items) > most else ""
    return ", ".join(items[:most]) + rest if items else "none"


def unknown(what: str, given: object, allowed: Iterable[str]) -> RtbciError:
    """Build the error for a name that is not among `allowed`, suggesting the nearest one."""
    choices = list(allowed)
    nearest = difflib.get_close_matches(str(given).lower(), choices, n=1)
    hint = f" Did you mean {nearest[0]!r}?" if nearest else ""
    return RtbciError(f"Unknown {what} {given!r}.{hint} Expected one of: {listing(choices)}.")
