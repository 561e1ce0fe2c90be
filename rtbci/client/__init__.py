"""Receive rtbci's commands safely, from LSL or WebSocket.

    from rtbci.client import commands

    for command in commands("ws:8765"):
        print(command)  # left, right, forward or stop

ADDRESS is `lsl`, `lsl:NAME`, `ws:PORT` or `ws://HOST:PORT`, the last two with an optional `,token=SECRET`.
"""

from rtbci.client._generators import commands, messages

__all__ = ["commands", "messages"]
