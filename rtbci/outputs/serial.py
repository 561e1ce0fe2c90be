"""Commands as words on a serial line, for `hardware/two_motors` or firmware like it."""

import errno
import os
import time
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import serial

from rtbci.outputs.base import Context
from rtbci.outputs.claims import NameInUse
from rtbci.signals.commands import VALID_FOR, Command
from rtbci.signals.errors import RtbciError
from rtbci.signals.settings import build, require

_POLL = 0.002


@dataclass(frozen=True)
class SerialSettings:
    baud: int = 115_200

    def __post_init__(self) -> None:
        require(2400 <= self.baud <= 4_000_000, "baud", "2400 to 4000000", self.baud)


class SerialOutput:
    """`serial:DEVICE[,baud=N]`. Each command is its word and a line feed, and is the heartbeat too."""

    moves_hardware = True
    has_motors = True

    def __init__(self, target: str, options: Mapping[str, str], context: Context) -> None:
        if not target.strip():
            raise RtbciError("The serial output needs a device, such as serial:/dev/ttyACM0 or serial:COM3.")
        settings = build(SerialSettings, options, "the serial output")
        self._port = serial.Serial(baudrate=settings.baud, write_timeout=VALID_FOR, exclusive=True)
        self._port.port = device = target.strip()
        self.claim = (
            f"The serial device {Path(device).resolve() if os.name == 'posix' else device.upper()}",
        )
        self._tried = False

    def connect(self) -> None:
        first, self._tried = not self._tried, True
        try:
            self._port.open()
        except serial.SerialException as error:
            if error.errno is None:
                raise
            # Later it may be the system, which probes a device that has just been plugged in.
            if first and error.errno == errno.EAGAIN:
                raise NameInUse(self.claim[0], "another program") from error
            # pyserial's own message names the port twice.
            why = "another program has it" if error.errno == errno.EAGAIN else os.strerror(error.errno)
            raise ConnectionError(why) from error
        # This ends whatever half of a line the device still holds.
        self._write(b"\n")

    def send(self, command: Command) -> None:
        self._write(command.command.encode() + b"\n")
        # A device that talks must not block on a buffer that nobody reads.
        self._port.reset_input_buffer()

    def disconnect(self) -> None:
        self._port.close()

    def _write(self, line: bytes) -> None:
        """Return once the line has left the driver, which thus never holds two."""
        deadline = time.monotonic() + VALID_FOR
        try:
            self._port.write(line)
            while self._port.out_waiting:
                if time.monotonic() > deadline:
                    raise serial.SerialTimeoutException
                time.sleep(_POLL)
        except serial.SerialTimeoutException:
            # It would reach the motors late, and closing the port would wait for it for half a minute.
            self._port.reset_output_buffer()
            raise TimeoutError("the device takes no data") from None
