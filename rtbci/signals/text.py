"""Text files as people save them: any usual encoding, any line ends."""

import codecs
import re
import tomllib
from pathlib import Path
from typing import Any

from rtbci.signals.errors import RtbciError

MAX_TOML_BYTES = 1_000_000
_DEEPEST = 32
_DEEP_KEY = re.compile(rf"""(?:\.[ \t]*+(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+){{{_DEEPEST}}}""")
"""tomllib takes time and memory by the square of a key's parts."""

GUESSED_ENCODING = "It is not in UTF-8, and was read as Windows-1251 (Cyrillic). If not so, save it as UTF-8."

_FOREIGN_WORD = re.compile(rb"[\xc0-\xff]{4}")
"""No Western language has a word with so many accented letters in a row."""
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def decode_text(raw: bytes) -> str:
    """Decode by byte-order mark, else as UTF-16, UTF-8 or Windows-1252, and end every line with LF."""
    encoding = next((name for mark, name in _MARKS if raw.startswith(mark)), None)
    head = raw[:2000]
    if encoding is None and head.count(0) > len(head) / 3:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text = raw.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        text = raw.decode(encoding or ("cp1251" if is_encoding_guessed(raw) else "cp1252"), errors="replace")
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def is_encoding_guessed(raw: bytes) -> bool:
    """Whether the text is in a code page of another script, of which the commonest is taken."""
    return not raw.isascii() and b"\0" not in raw[:2000] and _FOREIGN_WORD.search(raw) is not None


def read_toml(path: Path, what: str, version: int = 1) -> dict[str, Any]:
    """Read a TOML file that holds a `what`, and drop its optional `format` key: 1 up to `version`."""
    try:
        with path.open("rb") as file:
            raw = file.read(MAX_TOML_BYTES + 1)
    except OSError as error:
        raise RtbciError(f"Cannot read the {what} {path}: {error.strerror}.") from error
    if len(raw) > MAX_TOML_BYTES:
        raise RtbciError(f"{path} is larger than {MAX_TOML_BYTES:,} bytes, so it is no {what}.")
    # Word processors and web pages put no-break spaces where people typed spaces.
    text = decode_text(raw).replace("\u00a0", " ")
    if _DEEP_KEY.search(text):
        raise RtbciError(f"The {what} {path} has a key of more than {_DEEPEST} parts. Mend or remove it.")
    try:
        table = tomllib.loads(text)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise RtbciError(f"The {what} {path} is not valid TOML: {str(error)[:300]}.") from error
    except ValueError as error:
        raise RtbciError(f"The {what} {path} has a number with thousands of digits. Mend it.") from error
    _check_values(table, f"The {what} {path}")
    found = table.pop("format", version)
    if str(found).strip().removesuffix(".0") not in map(str, range(1, version + 1)):
        raise RtbciError(
            f"The {what} {path} has format {found!r}; this rtbci reads up to {version}. Upgrade rtbci."
        )
    return table


def _check_values(value: Any, holder: str, depth: int = 0) -> None:
    """What Python's reader lets through, though no message could even print it."""
    if depth > _DEEPEST:
        raise RtbciError(f"{holder} has lists or tables more than {_DEEPEST} deep. Mend it.")
    if isinstance(value, int) and value.bit_length() > 64:
        raise RtbciError(f"{holder} has a whole number beyond the 64 bits that TOML allows. Mend it.")
    for item in value.values() if isinstance(value, dict) else value if isinstance(value, list) else ():
        _check_values(item, holder, depth + 1)
