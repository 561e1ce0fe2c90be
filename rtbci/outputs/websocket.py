"""Commands as JSON over WebSocket, for many subscribers. A subscriber can stop, and do nothing else."""

import asyncio
import contextlib
import hmac
import json
import logging
import os
import socket
import threading
from collections.abc import Mapping
from dataclasses import dataclass
from http import HTTPStatus
from urllib.parse import parse_qs

from websockets.asyncio.server import ServerConnection, serve
from websockets.exceptions import ConnectionClosed
from websockets.http11 import Request, Response
from websockets.protocol import State

from rtbci.outputs.base import SILENT, Context, host_and_port
from rtbci.outputs.subscriber import Subscriber
from rtbci.signals.commands import STOP, VALID_FOR, Command
from rtbci.signals.errors import RtbciError
from rtbci.signals.rest import Rest
from rtbci.signals.settings import build, require

log = logging.getLogger(__name__)

MOST_CLIENTS = 64
MOST_BYTES = 1024
_LOOPBACK = ("127.0.0.1", "localhost", "::1")
_HANDSHAKE = 2.0
_BETWEEN_MESSAGES = 0.005
"""So that a subscriber that floods us cannot take the processor from the decoder."""
_MOST_COMPLAINTS = 20


@dataclass(frozen=True)
class WebSocketSettings:
    origin: tuple[str, ...] = ()
    """The origins whose web pages may subscribe."""
    token: str | None = None

    def __post_init__(self) -> None:
        require(self.token != "", "token", "a secret word", self.token)


class WebSocketOutput:
    """`ws:[HOST:]PORT[,origin=A+B][,token=SECRET]`. The server runs in an event loop on its own thread."""

    moves_hardware = True
    has_motors = False

    def __init__(self, target: str, options: Mapping[str, str], context: Context) -> None:
        settings = build(WebSocketSettings, options, "the WebSocket output")
        host, port = host_and_port(target, "ws:8765")
        self._address = (_interface(host, context.network, settings.token), port)
        self._token, self._emergency_stop = settings.token, context.emergency_stop
        # Some libraries name the server itself as their origin. No page can, since it serves none.
        own = [f"http://{name}:{port}" for name in ("127.0.0.1", "localhost")]
        self._origins = {_plain(origin) for origin in (*settings.origin, *own)}
        self._clients: list[Subscriber] = []
        self._rest, self._max_age = Rest(reached=True), context.max_age
        self.claim = (f"The WebSocket port {port}",)
        self._complaints: set[str] = set()
        self._thread: threading.Thread | None = None
        try:
            self._listen().close()
        except OSError as error:
            why = os.strerror(error.errno) if error.errno and error.errno > 0 else error
            raise RtbciError(f"Cannot serve ws:{target}: {why}. Choose another address.") from error

    def connect(self) -> None:
        listener = self._listen()
        self._loop, self._finished = asyncio.new_event_loop(), asyncio.Event()
        self._thread = threading.Thread(target=self._run, args=(listener,), name="websocket", daemon=True)
        self._thread.start()

    def send(self, command: Command) -> None:
        # Waiting keeps the queue in the worker, which knows what is too old to send.
        asyncio.run_coroutine_threadsafe(self._broadcast(command), self._loop).result(_HANDSHAKE)

    def disconnect(self) -> None:
        thread, self._thread = self._thread, None
        if thread:
            self._loop.call_soon_threadsafe(self._finished.set)
            thread.join()

    def _listen(self) -> socket.socket:
        family = socket.AF_INET6 if ":" in self._address[0] else socket.AF_INET
        return socket.create_server(self._address, family=family)

    def _run(self, listener: socket.socket) -> None:
        with listener, asyncio.Runner(loop_factory=lambda: self._loop) as runner:
            runner.run(self._serve(listener))

    async def _serve(self, listener: socket.socket) -> None:
        # No pings with a deadline: they would cut off a stop button that sends and never reads.
        async with serve(
            self._attend,
            sock=listener,
            process_request=self._admit,
            process_response=self._describe,
            compression=None,
            ping_interval=None,
            open_timeout=_HANDSHAKE,
            close_timeout=VALID_FOR,
            max_size=MOST_BYTES,
            logger=SILENT,
        ):
            await self._finished.wait()
            for client in self._clients:
                if client.connection.transport.get_write_buffer_size():
                    client.connection.transport.abort()

    async def _broadcast(self, command: Command) -> None:
        at_rest = self._rest.hear(command.command, command.reason)
        for client in self._clients:
            await client.send(command, at_rest)
            if client.stalled:
                self._complain("A WebSocket subscriber does not read, or answers no ping. It was sent stop.")

    def _describe(self, client: ServerConnection, request: Request, response: Response) -> None:
        response.headers["Rtbci-Max-Age"] = f"{self._max_age:g}"

    def _admit(self, client: ServerConnection, request: Request) -> Response | None:
        self._clients = [other for other in self._clients if other.connection.state is not State.CLOSED]
        if refusal := self._refusal(request):
            status, why = refusal
            self._complain(f"Refused a WebSocket subscriber: {why}")
            return client.respond(status, why + "\n")
        connection = client.transport.get_extra_info("socket")
        # Otherwise a command could wait 40 ms for the acknowledgement of the one before.
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._clients.append(Subscriber(client))
        return None

    def _refusal(self, request: Request) -> tuple[HTTPStatus, str] | None:
        for origin in request.headers.get_all("Origin"):
            if _plain(origin) not in self._origins:
                why = f"pages from {origin[:100]!r} are not allowed. If that is yours, add it as ',origin='."
                return HTTPStatus.FORBIDDEN, why
        given = parse_qs(request.path.partition("?")[2].replace("+", "%2B")).get("token", [""])[0]
        if self._token and not hmac.compare_digest(given.encode(), self._token.encode()):
            return HTTPStatus.UNAUTHORIZED, "the token is missing or wrong."
        if len(self._clients) >= MOST_CLIENTS:
            return HTTPStatus.SERVICE_UNAVAILABLE, f"there are {MOST_CLIENTS} already."
        return None

    async def _attend(self, client: ServerConnection) -> None:
        with contextlib.suppress(ConnectionClosed):
            async for message in client:
                if _asks_to_stop(message):
                    self._emergency_stop()
                else:
                    self._complain(
                        'Ignored a WebSocket message: a subscriber may send only {"command": "stop"}.'
                    )
                await asyncio.sleep(_BETWEEN_MESSAGES)

    def _complain(self, complaint: str) -> None:
        if complaint not in self._complaints and len(self._complaints) < _MOST_COMPLAINTS:
            self._complaints.add(complaint)
            log.warning("%s", complaint)


def _interface(host: str | None, network: bool, token: str | None) -> str:
    """Where to listen. Anything beyond loopback takes both `--network` and a token."""
    if host in _LOOPBACK:
        return host
    if network and token:
        return host or "0.0.0.0"
    if host:
        raise RtbciError(
            f"To serve WebSocket on {host}, beyond this machine, pass --network and ',token=SECRET'."
        )
    if network:
        log.warning("A WebSocket output without ',token=SECRET' serves this machine only.")
    return _LOOPBACK[0]


def _plain(origin: str) -> str:
    """Users type a final slash that browsers do not send, and ESP32 clients send `file://`."""
    return origin.lower().rstrip("/")


def _asks_to_stop(message: str | bytes) -> bool:
    try:
        content = json.loads(message)
    except (ValueError, RecursionError):
        return False
    return isinstance(content, dict) and content.get("command") == STOP
