"""Commands and probabilities as LSL streams."""

import math
import socket
import time
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from rtbci.outputs.base import Context
from rtbci.signals import lsl
from rtbci.signals.commands import COMMANDS, VALID_FOR, Command
from rtbci.signals.settings import build

_FAREWELL = 0.1
"""liblsl drops what it has not sent when an outlet closes, and the last message is a stop."""


@dataclass(frozen=True)
class LslOutputSettings:
    probabilities: str | None = None


class LslOutput:
    """`lsl[:NAME][,probabilities=NAME]`. Both streams are stamped with the newest sample's time."""

    moves_hardware = True
    has_motors = False

    def __init__(self, target: str, options: Mapping[str, str], context: Context) -> None:
        settings = build(LslOutputSettings, options, "the LSL output")
        self._name = target or lsl.COMMAND_STREAM
        default = f"{target}-probabilities" if target else lsl.PROBABILITY_STREAM
        self._numbers_name = settings.probabilities or default
        self._pylsl = lsl.library(context.network)
        self._outlets: list[Any] = []

    def connect(self) -> None:
        numbers = self._outlet(self._numbers_name, "Probabilities", list(COMMANDS), "float32")
        # Last, because on one machine only the newest outlet answers a search at once.
        self._outlets = [self._outlet(self._name, "Markers", ["command"], "string"), numbers]

    def send(self, command: Command) -> None:
        words, numbers = self._outlets
        known = command.probabilities
        words.push_sample([command.command], command.time)
        numbers.push_sample([known.get(name, 0.0) if known else math.nan for name in COMMANDS], command.time)

    def disconnect(self) -> None:
        if any(outlet.have_consumers() for outlet in self._outlets):
            time.sleep(_FAREWELL)
        self._outlets = []

    def _outlet(self, name: str, kind: str, labels: list[str], channel_format: str) -> Any:
        # A fixed source id lets an inlet find us again after a restart.
        source_id = f"{lsl.OUTPUT_ID}:{socket.gethostname()}:{name}"
        stream = self._pylsl.StreamInfo(name, kind, len(labels), 0.0, channel_format, source_id)
        stream.set_channel_labels(labels)
        stream.desc().append_child_value("valid_for", str(VALID_FOR))
        return self._pylsl.StreamOutlet(stream, max_buffered=1)
