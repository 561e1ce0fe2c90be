"""One connection to a sender, by LSL or WebSocket. Each library is imported only if it is used."""

import json
import logging
import time
from collections.abc import Callable, Generator
from dataclasses import dataclass
from functools import partial
from urllib.parse import quote

from rtbci.signals import lsl
from rtbci.signals.commands import VALID_FOR
from rtbci.signals.errors import RtbciError, listing, unknown
from rtbci.signals.settings import build, split_address

Link = Callable[[], Generator[object, None, None]]
"""Connects, and yields what arrives, or `NOTHING` after a short wait. It ends when the sender is lost."""

NOTHING = object()
_POLL = 0.05
_ANSWER = 1.0
_TWIN_SEARCH = 0.15
_LSL_PATIENCE = 5.0


@dataclass(frozen=True)
class _WebSocketSettings:
    token: str | None = None


def choose_link(address: str, network: bool) -> Link:
    kind, target, options = split_address(address)
    if kind == "lsl":
        if options:
            raise RtbciError(f"An LSL address takes no settings, got {listing(options)}.")
        lsl.library(network)
        return partial(_over_lsl, target or lsl.COMMAND_STREAM)
    if kind in ("ws", "wss"):
        return partial(
            _over_websocket, _url(kind, target, build(_WebSocketSettings, options, "the address").token)
        )
    raise unknown("kind of address", kind, ("lsl", "ws"))


def _url(scheme: str, target: str, token: str | None) -> str:
    from websockets.exceptions import InvalidURI
    from websockets.uri import parse_uri

    place = f"127.0.0.1:{target}" if target.isdigit() else target.removeprefix("//")
    url = f"{scheme}://{place}" + (f"?token={quote(token, safe='')}" if token else "")
    try:
        parse_uri(url)
        if ":" in place or target.startswith("//"):
            return url
    except (InvalidURI, ValueError):
        pass
    raise RtbciError(f"Expected an address such as ws:8765 or ws://HOST:8765, got '{scheme}:{target}'.")


def _over_websocket(url: str) -> Generator[object, None, None]:
    from websockets.exceptions import InvalidStatus, WebSocketException
    from websockets.sync.client import connect

    try:
        # Pings end a connection that has stalled, and its backlog with it.
        with connect(
            url,
            proxy=None,
            open_timeout=_ANSWER,
            ping_interval=VALID_FOR,
            ping_timeout=2 * VALID_FOR,
            close_timeout=_POLL,
            logger=logging.Logger("websockets", logging.CRITICAL + 1),
        ) as sender:
            while True:
                try:
                    yield json.loads(sender.recv(_POLL))
                except TimeoutError:
                    yield NOTHING
                except (ValueError, RecursionError):
                    yield None
    except InvalidStatus as error:
        if error.response.status_code in (401, 403):
            where = url.partition("?")[0]
            raise RtbciError(f"{where} refused us. Add its token to the address: ',token=SECRET'.") from error
    except (OSError, WebSocketException):
        return


def _over_lsl(name: str) -> Generator[object, None, None]:
    pylsl, query = lsl.library(), f"name={lsl.xpath_text(name)}"
    found = pylsl.resolve_bypred(query, 1, _ANSWER)
    if not found:
        return
    if len(twins := pylsl.resolve_bypred(query, 2, _TWIN_SEARCH)) > 1:
        raise RtbciError(
            f"Expected one LSL stream named {name!r}, found {len(twins)}, on "
            f"{listing(twin.hostname() for twin in twins)}. Give each rtbci its own: --output lsl:NAME."
        )
    if found[0].channel_format() != pylsl.cf_string:
        raise RtbciError(
            f"The LSL stream {name!r} carries numbers, not commands. Try '{lsl.COMMAND_STREAM}'."
        )
    inlet = pylsl.StreamInlet(found[0], max_buflen=1, recover=False)
    try:
        inlet.open_stream(_ANSWER)
        heard = time.monotonic()
        while time.monotonic() - heard < _LSL_PATIENCE:
            sample, stamp = inlet.pull_sample(_POLL)
            heard = time.monotonic() if sample else heard
            yield {"time": round(stamp, 6), "command": sample[0]} if sample else NOTHING
    except (pylsl.util.LostError, pylsl.util.TimeoutError):
        return
    finally:
        inlet.close_stream()
