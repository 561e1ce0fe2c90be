"""Commands as words on a serial line, for `hardware/two_motors` or firmware like it."""

import errno
import os
import time
from collections.abc import Mapping
from dataclasses import dataclass

import serial

from rtbci.outputs.base import Context
from rtbci.signals.commands import VALID_FOR, Command
from rtbci.signals.errors import RtbciError
from rtbci.signals.settings import build, require

_FAREWELL = 0.1
"""Seconds that the last stop gets to leave. Closing a port with data unsent can block for half a minute."""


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
        self._port.port = target.strip()

    def connect(self) -> None:
        try:
            self._port.open()
        except serial.SerialException as error:
            if error.errno is None:
                raise
            # pyserial's own message names the port twice.
            why = "another program has it" if error.errno == errno.EAGAIN else os.strerror(error.errno)
            raise ConnectionError(why) from error
        self._drained = time.monotonic()
        # This ends whatever half of a line the device still holds.
        self._port.write(b"\n")

    def send(self, command: Command) -> None:
        present = time.monotonic()
        if not self._port.out_waiting:
            self._drained = present
        try:
            if present - self._drained > VALID_FOR:
                raise serial.SerialTimeoutException
            self._port.write(command.command.encode() + b"\n")
        except serial.SerialTimeoutException:
            # What waits in the driver would reach the motors late.
            self._port.reset_output_buffer()
            raise TimeoutError("the device takes no data") from None
        # A device that talks must not block on a buffer that nobody reads.
        self._port.reset_input_buffer()

    def disconnect(self) -> None:
        try:
            if self._port.is_open and self._port.out_waiting:
                time.sleep(_FAREWELL)
                self._port.reset_output_buffer()
        finally:
            self._port.close()
