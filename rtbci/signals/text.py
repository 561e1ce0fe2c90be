"""Text files as people save them: any usual encoding, any line ends."""

import codecs
import tomllib
from pathlib import Path
from typing import Any

from rtbci.signals.errors import RtbciError

MAX_TOML_BYTES = 1_000_000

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
        text = raw.decode(encoding or "cp1252", errors="replace")
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def read_toml(path: Path, what: str, version: int = 1) -> dict[str, Any]:
    """Read a TOML file that holds a `what`, and drop its optional `format` key: 1 up to `version`."""
    try:
        with path.open("rb") as file:
            raw = file.read(MAX_TOML_BYTES + 1)
    except OSError as error:
        raise RtbciError(f"Cannot read the {what} {path}: {error.strerror}.") from error
    if len(raw) > MAX_TOML_BYTES:
        raise RtbciError(f"{path} is larger than {MAX_TOML_BYTES:,} bytes, so it is no {what}.")
    try:
        # Word processors and web pages put no-break spaces where people typed spaces.
        table = tomllib.loads(decode_text(raw).replace("\u00a0", " "))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise RtbciError(f"The {what} {path} is not valid TOML: {error}.") from error
    found = table.pop("format", version)
    if str(found).strip().removesuffix(".0") not in map(str, range(1, version + 1)):
        raise RtbciError(
            f"The {what} {path} has format {found!r}; this rtbci reads up to {version}. Upgrade rtbci."
        )
    return table
