"""One WebSocket subscriber, as hardware of its own: it starts from neutral, and gets no backlog."""

import asyncio
import contextlib
import time
from collections.abc import Awaitable

from websockets.asyncio.server import ServerConnection, broadcast
from websockets.exceptions import ConnectionClosed
from websockets.protocol import State

from rtbci.outputs.base import withheld
from rtbci.signals.commands import VALID_FOR, Command
from rtbci.signals.rest import INTERRUPTION


class Subscriber:
    """The system would hold minutes of messages for a stalled reader, so a ping asks how far it has read."""

    def __init__(self, connection: ServerConnection) -> None:
        self.connection = connection
        self.stalled = False
        self._held = True
        self._asked = 0.0
        self._answer: Awaitable[float] | None = None

    async def send(self, command: Command, at_rest: bool) -> None:
        """Never waits. A stalled subscriber gets one stop, and no more until it has read that far."""
        if self.connection.state is not State.OPEN:
            return
        present = time.monotonic()
        answered = self._answer is None or asyncio.ensure_future(self._answer).done()
        if self.connection.transport.get_write_buffer_size() or (
            not answered and present - self._asked > VALID_FOR
        ):
            if not self.stalled:
                broadcast([self.connection], withheld(command).to_json())
            self.stalled = True
            return
        interrupted = self.stalled and present - self._asked > INTERRUPTION
        self.stalled, self._held = False, (self._held or interrupted) and not at_rest
        broadcast([self.connection], (withheld(command) if self._held else command).to_json())
        if answered:
            with contextlib.suppress(ConnectionClosed):
                self._asked, self._answer = present, await self.connection.ping()
