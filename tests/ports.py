"""Ports that are this process's own. One that the system picks could go to another test before it is used."""

import atexit
import socket
from contextlib import suppress
from itertools import cycle, islice

_BLOCK, _FOR_LSL = 256, 32
_BLOCKS = range(17_000, 32_768 - _BLOCK, _BLOCK)
"""Below those that systems hand out for outgoing connections."""


def _claim_block():
    """A block belongs to whoever listens on its first port."""
    for first in _BLOCKS:
        with suppress(OSError):
            atexit.register(socket.create_server(("127.0.0.1", first)).close)
            return first
    raise OSError(f"every block of ports from {_BLOCKS.start} on is taken")


LSL_PORT = _claim_block() + 1
_PORTS = cycle(range(LSL_PORT + _FOR_LSL, LSL_PORT - 1 + _BLOCK))


def free_port():
    for port in islice(_PORTS, _BLOCK):
        with suppress(OSError), socket.create_server(("127.0.0.1", port)):
            return port
    raise OSError("all of this process's ports are in use")
