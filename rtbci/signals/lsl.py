"""The one door to liblsl, which keeps discovery on this machine unless told otherwise."""

import logging
import os
import re
import threading
from pathlib import Path
from typing import Any

from rtbci.signals.errors import RtbciError
from rtbci.signals.lsl_relay import start_relay

log = logging.getLogger(__name__)

COMMAND_STREAM = "rtbci-commands"
PROBABILITY_STREAM = "rtbci-probabilities"
OUTPUT_ID = "rtbci-output"
"""How the source id of our own command streams begins, so that no source takes them for cues."""
SEARCH = 0.75
"""Seconds that find every stream. On one machine liblsl asks all but the newest only after 0.5 s."""

_QUIET = "[log]\nlevel = -3\n"
_THIS_MACHINE = """\
[ports]
IPv6 = disable
[multicast]
ResolveScope = machine
MachineAddresses = {127.0.0.1}
ListenAddress = 127.0.0.1
[lab]
KnownPeers = {127.0.0.1}
"""

_lock = threading.Lock()
_pylsl: Any = None
_configuration = ""
_relaying = False


def library(network: bool = False) -> Any:
    """The `pylsl` module, configured. liblsl reads its configuration once, so the first call decides."""
    global _pylsl, _configuration
    with _lock:
        if _pylsl is None:
            try:
                import pylsl
            except (ImportError, RuntimeError, OSError) as error:
                raise RtbciError(
                    "LSL's native library did not load. pylsl carries it for Windows, macOS and x86-64 "
                    "Linux with glibc 2.35 or later; elsewhere, install liblsl and name it in PYLSL_LIB."
                ) from error
            if own := _own_configuration():
                _configuration = own.read_text(errors="replace")
            else:
                _configuration = _QUIET if network else _THIS_MACHINE + _QUIET
                pylsl.set_config_content(_configuration)
            _pylsl = pylsl
        return _pylsl


def outlet(stream: Any, **options: Any) -> Any:
    """A `pylsl.StreamOutlet` that any LSL program on this machine can find."""
    global _relaying
    pylsl = library()
    if _setting("ListenAddress") != "127.0.0.1":
        return pylsl.StreamOutlet(stream, **options)
    first = _number("BasePort", 16572)
    ports = range(first, first + _number("PortRange", 32))
    with _lock:
        if not _relaying:
            start_relay(_number("MulticastPort", 16571), ports)
            _relaying = True
    made = pylsl.StreamOutlet(stream, **options)
    # liblsl then takes any free port without a word, and on loopback nobody asks there.
    if (port := re.search(r"<v4service_port>(\d+)", made.get_info().as_xml())) and int(port[1]) not in ports:
        log.warning(
            "No program can find the LSL stream %r: all %d of LSL's ports on this machine are taken. "
            "Close other LSL programs, or raise PortRange in an lsl_api.cfg that all of them use.",
            *(stream.name(), len(ports)),
        )
    return made


def now() -> float:
    """Seconds on the local LSL clock, which every live time stamp uses."""
    return float((_pylsl or library()).local_clock())


def xpath_text(text: str) -> str:
    """Quote `text` for a stream query. XPath has no escapes, so apostrophes are spliced in."""
    return "concat('', '" + text.replace("'", "', \"'\", '") + "')" if "'" in text else f"'{text}'"


def offer_stream(command_stream: str) -> str:
    return "rtbci-offers" if command_stream == COMMAND_STREAM else f"{command_stream}-offers"


def session_id() -> str:
    """Streams of different sessions never meet. liblsl tells its own only once a stream is public."""
    library()
    return _setting("SessionID") or "default"


def _setting(key: str) -> str:
    found = re.search(rf"^\s*{key}\s*=(.*)", _configuration, re.MULTILINE)
    return found[1].strip() if found else ""


def _number(key: str, default: int) -> int:
    return int(_setting(key)) if _setting(key).isdecimal() else default


def _own_configuration() -> Path | None:
    places = (os.environ.get("LSLAPICFG"), "lsl_api.cfg", "~/lsl_api/lsl_api.cfg", "/etc/lsl_api/lsl_api.cfg")
    return next((path for place in places if place and (path := Path(place).expanduser()).is_file()), None)
