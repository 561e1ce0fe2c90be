"""Commands as words on a serial line, for `hardware/two_motors` or firmware like it."""

import errno
import os
import threading
import time
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import serial

from rtbci.outputs.base import Context, Gone
from rtbci.outputs.claims import NameInUse
from rtbci.signals.commands import VALID_FOR, Command
from rtbci.signals.errors import RtbciError
from rtbci.signals.settings import build, require

_POLL = 0.002


@dataclass(frozen=True)
class SerialSettings:
    baud: int = 115_200
    wait: float = 2.0
    """Seconds of silence after opening, which resets an Uno. To its bootloader, our `d` means erase."""

    def __post_init__(self) -> None:
        require(2400 <= self.baud <= 4_000_000, "baud", "2400 to 4000000", self.baud)
        require(0 <= self.wait <= 30, "wait", "0 to 30 s", self.wait)


class SerialOutput:
    """`serial:DEVICE[,baud=N][,wait=S]`. Each command is its word and a line feed, and the heartbeat."""

    moves_hardware = True
    has_motors = True

    def __init__(self, target: str, options: Mapping[str, str], context: Context) -> None:
        if not target.strip():
            raise RtbciError("The serial output needs a device, such as serial:/dev/ttyACM0 or serial:COM3.")
        settings = build(SerialSettings, options, "the serial output")
        self._port = serial.Serial(baudrate=settings.baud, write_timeout=VALID_FOR, exclusive=True)
        self._port.port = device = target.strip()
        self.claim = (f"The serial device {_own_name(device)}",)
        self._wait, self._tried = settings.wait, False
        self._interrupted = threading.Event()

    def connect(self) -> None:
        first, self._tried = not self._tried, True
        try:
            self._port.open()
        except serial.SerialException as error:
            if (number := _error_number(error)) is None:
                raise
            # Later it may be the system, which probes a device that has just been plugged in.
            if first and number == errno.EAGAIN:
                raise NameInUse(self.claim[0], "another program") from error
            # pyserial's own message names the port twice.
            why = "another program has it" if number == errno.EAGAIN else os.strerror(number)
            raise ConnectionError(why) from error
        if self._interrupted.wait(self._wait):
            raise Gone
        # This ends whatever half of a line the device still holds.
        self._write(b"\n")

    def interrupt(self) -> None:
        self._interrupted.set()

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


def _own_name(device: str) -> str:
    """The same for every way to name one device."""
    return str(Path(device).resolve()) if os.name == "posix" else device.upper().removeprefix("\\\\.\\")


def _error_number(error: serial.SerialException) -> int | None:
    """On Windows, pyserial puts the cause only into words, and a port in use is one that is denied."""
    causes = {"PermissionError": errno.EAGAIN, "FileNotFoundError": errno.ENOENT}
    return error.errno or next((number for name, number in causes.items() if name in str(error)), None)
