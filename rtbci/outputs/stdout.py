"""Commands as JSON lines on standard output."""

import os
import sys
from collections.abc import Mapping

from rtbci.outputs.base import Context, Gone
from rtbci.signals.commands import Command
from rtbci.signals.errors import RtbciError
from rtbci.signals.system import reader_has_gone


class StdoutOutput:
    moves_hardware = False
    has_motors = False
    claim = ()

    def __init__(self, target: str, options: Mapping[str, str], context: Context) -> None:
        if target or options:
            raise RtbciError("The output 'stdout' takes no address or settings.")

    def connect(self) -> None:
        self._descriptor = sys.stdout.fileno()

    def send(self, command: Command) -> None:
        # Unbuffered: a reader that has stalled must not leave this thread holding the lock of sys.stdout.
        try:
            os.write(self._descriptor, command.to_json().encode() + b"\n")
        except OSError as error:
            if reader_has_gone(error):
                raise Gone from error
            raise

    def disconnect(self) -> None:
        """Standard output belongs to the process, and stays open."""
