"""One connection to a sender, by LSL or WebSocket. Each library is imported only if it is used."""

import json
import logging
import math
import socket
import time
from collections.abc import Callable, Generator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any
from urllib.parse import quote

from rtbci.signals import lsl
from rtbci.signals.commands import VALID_FOR
from rtbci.signals.errors import RtbciError, listing, unknown
from rtbci.signals.settings import build, split_address

_USUAL_AGE = 2 * VALID_FOR
"""What a sender is allowed that states no age."""
_GREATEST_AGE = 3.0
"""Enough for the longest burst. The first release states no age, and may need this much."""
_POLL = 0.05
_ANSWER = 1.0
_OFFER_WAIT = 0.005
_LSL_PATIENCE = 5.0


@dataclass(frozen=True)
class Received:
    content: object
    max_age: float = _USUAL_AGE
    age: float | None = None
    """Of its stamp, where the link knows the sender's clock."""


Link = Callable[[], Generator[Received | None, None, None]]
"""Connects, and yields what arrives, or None after a short wait. It ends when the sender is lost."""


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


def _over_websocket(url: str) -> Generator[Received | None, None, None]:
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
            max_queue=1,
            logger=logging.Logger("websockets", logging.CRITICAL + 1),
        ) as sender:
            stated = "".join(sender.response.headers.get_all("Rtbci-Max-Age")) if sender.response else ""
            while True:
                try:
                    content = json.loads(sender.recv(_POLL))
                except TimeoutError:
                    yield None
                except (ValueError, RecursionError):
                    yield Received(None)
                else:
                    yield Received(
                        content, _max_age(stated, isinstance(content, dict) and "sender" not in content)
                    )
    except InvalidStatus as error:
        if error.response.status_code in (401, 403):
            where = url.partition("?")[0]
            raise RtbciError(f"{where} refused us. Add its token to the address: ',token=SECRET'.") from error
    except (OSError, WebSocketException):
        return


def _over_lsl(name: str) -> Generator[Received | None, None, None]:
    pylsl = lsl.library()
    inlets = [pylsl.StreamInlet(stream, max_buflen=1, recover=False) for stream in _find(name)]
    try:
        if inlets:
            yield from _read(*inlets)
    except (pylsl.util.LostError, pylsl.util.TimeoutError):
        return
    finally:
        for inlet in inlets:
            inlet.close_stream()


def _find(name: str) -> list[Any]:
    """The stream of commands, and then its offers if it has any."""
    pylsl = lsl.library()
    query = " or ".join(f"name={lsl.xpath_text(each)}" for each in (name, lsl.offer_stream(name)))
    streams = pylsl.resolve_bypred(query, 0, lsl.SEARCH)
    found = [stream for stream in streams if stream.name() == name]
    if len(found) > 1:
        raise RtbciError(
            f"Expected one LSL stream named {name!r}, found {len(found)}, on "
            f"{listing(twin.hostname() for twin in found)}. Give each rtbci its own: --output lsl:NAME."
        )
    if found and found[0].channel_format() != pylsl.cf_string:
        raise RtbciError(
            f"The LSL stream {name!r} carries numbers, not commands. Try '{lsl.COMMAND_STREAM}'."
        )
    return found and found + [stream for stream in streams if stream.type() == "Offers"][:1]


def _read(words: Any, offers: Any = None) -> Generator[Received | None, None, None]:
    stream = words.info(_ANSWER)
    said = stream.desc().child_value
    simulated = {"true": True, "false": False}.get(said("simulated").lower())
    about = {"sender": said("sender") or None, "simulated": simulated}
    max_age = _max_age(said("max_age"), stream.source_id().startswith(lsl.OUTPUT_ID))
    # The first estimate takes 0.6 s, which a sender that shares our clock need not wait for.
    offset = 0.0 if stream.hostname() == socket.gethostname() else words.time_correction(_LSL_PATIENCE)
    for inlet in filter(None, (offers, words)):
        inlet.open_stream(_ANSWER)
    heard, offer, offered = time.monotonic(), None, -math.inf
    while time.monotonic() - heard < _LSL_PATIENCE:
        sample, stamp = words.pull_sample(_POLL)
        if not sample:
            yield None
            continue
        heard = time.monotonic()
        with suppress(lsl.library().util.TimeoutError, lsl.library().util.LostError):
            # An offer is sent just before its command, with the same stamp, but travels by itself.
            while offers and (pulled := offers.pull_sample(_OFFER_WAIT if offered < stamp else 0.0))[0]:
                (offer,), offered = pulled
                if offered == stamp:
                    break
            offset = words.time_correction(0.0)
        content = {"time": round(stamp, 6), "command": sample[0], "offer": offer or None, **about}
        yield Received(content, max_age, lsl.now() - offset - stamp)


def _max_age(stated: str, first_release: bool) -> float:
    try:
        return min(float(stated), _GREATEST_AGE)
    except ValueError:
        return _GREATEST_AGE if first_release else _USUAL_AGE
