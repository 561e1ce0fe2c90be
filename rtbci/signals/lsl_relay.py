"""Lets an LSL program with no configuration find every stream that listens on loopback only.

Such a program asks at one port, which all outlets share. They would each hear its multicast, but ours
do not listen to the network, and the system gives a question sent to loopback to a single socket. The relay
is that socket. It passes the question on to each outlet's own port, and they answer the asker directly.
"""

import contextlib
import select
import socket
import sys
import threading
import time

_LOOPBACK = "127.0.0.1"
_QUESTION = b"LSL:shortinfo"
_RENEWAL = 0.25


def start_relay(shared_port: int, own_ports: range) -> None:
    """Relay until the process ends. Call it before the first outlet is made."""
    # Where the port cannot be shared, liblsl cannot listen on it either.
    with contextlib.suppress(OSError):
        arguments = (_listen(shared_port), shared_port, own_ports)
        threading.Thread(target=_relay, args=arguments, name="lsl relay", daemon=True).start()


def _listen(port: int) -> socket.socket:
    with contextlib.ExitStack() as on_failure:
        listener = on_failure.enter_context(socket.socket(type=socket.SOCK_DGRAM))
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        if sys.platform == "darwin":
            listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEPORT, 1)
        listener.bind((_LOOPBACK, port))
        listener.setblocking(False)
        on_failure.pop_all()
    return listener


def _relay(oldest: socket.socket, shared_port: int, own_ports: range) -> None:
    """Linux prefers a port's newest socket, and other systems may prefer its oldest, so we hold both."""
    with oldest, socket.socket(type=socket.SOCK_DGRAM) as sender:
        while True:
            try:
                with _listen(shared_port) as newest:
                    renewal = time.monotonic() + _RENEWAL
                    while (left := renewal - time.monotonic()) > 0:
                        for listener in select.select([oldest, newest], [], [], left)[0]:
                            _pass_on(listener.recv(65536), sender, own_ports)
            except OSError:
                time.sleep(_RENEWAL)


def _pass_on(question: bytes, sender: socket.socket, ports: range) -> None:
    if question.startswith(_QUESTION):
        for port in ports:
            sender.sendto(question, (_LOOPBACK, port))
