"""Commands as UDP datagrams."""

import socket
from collections.abc import Mapping

from rtbci.outputs.base import Context, host_and_port
from rtbci.signals.commands import Command
from rtbci.signals.errors import RtbciError, listing


class UdpOutput:
    """`udp:[HOST:]PORT`. Each datagram is one line of JSON."""

    moves_hardware = True
    has_motors = False

    def __init__(self, target: str, options: Mapping[str, str], context: Context) -> None:
        if options:
            raise RtbciError(f"The UDP output takes no settings, got {listing(options)}.")
        host, self._port = host_and_port(target, "udp:127.0.0.1:5005")
        self._host = host or "127.0.0.1"
        self._socket: socket.socket | None = None
        self.claim = (f"The UDP address {self._host.replace('localhost', '127.0.0.1')}:{self._port}",)

    def connect(self) -> None:
        found = socket.getaddrinfo(self._host, self._port, type=socket.SOCK_DGRAM)
        # UDP cannot tell which address somebody listens on, and most receivers listen on IPv4.
        family, kind, _, _, address = min(found, key=lambda entry: entry[0] != socket.AF_INET)
        self._socket, self._address = socket.socket(family, kind), address
        # The system rounds this up to a few datagrams.
        self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, 1024)

    def send(self, command: Command) -> None:
        assert self._socket
        self._socket.sendto(command.to_json().encode() + b"\n", self._address)

    def disconnect(self) -> None:
        if self._socket:
            self._socket.close()
