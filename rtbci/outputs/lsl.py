"""Commands, probabilities and offers as LSL streams."""

import math
import socket
import time
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from rtbci.outputs.base import Context, withheld
from rtbci.outputs.claims import NameInUse
from rtbci.signals import lsl
from rtbci.signals.commands import COMMANDS, VALID_FOR, Command
from rtbci.signals.rest import Rest
from rtbci.signals.settings import build

_FAREWELL = 0.1
"""liblsl drops what it has not sent when an outlet closes, and the last message is a stop."""


@dataclass(frozen=True)
class LslOutputSettings:
    probabilities: str | None = None


class LslOutput:
    """`lsl[:NAME][,probabilities=NAME]`. All streams are stamped with the newest sample's time."""

    moves_hardware = True
    has_motors = False

    def __init__(self, target: str, options: Mapping[str, str], context: Context) -> None:
        settings = build(LslOutputSettings, options, "the LSL output")
        self._name = target or lsl.COMMAND_STREAM
        default = f"{target}-probabilities" if target else lsl.PROBABILITY_STREAM
        self._numbers_name = settings.probabilities or default
        self._context = context
        self._pylsl = lsl.library(context.network)
        self._outlets: list[Any] = []
        self._search: Any = None
        self.claim = (f"The LSL name {self._name!r}", lsl.session_id())

    def connect(self) -> None:
        offers = self._outlet(lsl.offer_stream(self._name), "Offers", ["offer"], "string")
        numbers = self._outlet(self._numbers_name, "Probabilities", list(COMMANDS), "float32")
        # Last, so that whoever finds the commands finds their offers too.
        self._outlets = [self._outlet(self._name, "Markers", ["command"], "string"), numbers, offers]
        self._rest, self._held = Rest(reached=True), True
        # The claim knows nothing of other machines and programs. They are sought while the decoder warms up.
        self._search = self._pylsl.ContinuousResolver(pred=f"name={lsl.xpath_text(self._name)}")
        self._searched = time.monotonic() + lsl.SEARCH

    def send(self, command: Command) -> None:
        words, numbers, offers = self._outlets
        if self._search:
            self._refuse_namesakes(words.get_info().uid())
        # LSL tells only whether anybody listens, so the first inlet alone can be made to start from neutral.
        at_rest = self._rest.hear(command.command, command.reason)
        self._held = not words.have_consumers() or (self._held and not at_rest)
        known = command.probabilities
        offers.push_sample([command.offer or ""], command.time)
        words.push_sample([(withheld(command) if self._held else command).command], command.time)
        numbers.push_sample([known.get(name, 0.0) if known else math.nan for name in COMMANDS], command.time)

    def disconnect(self) -> None:
        if any(outlet.have_consumers() for outlet in self._outlets):
            time.sleep(_FAREWELL)
        self._outlets, self._search = [], None

    def _refuse_namesakes(self, own: str) -> None:
        for stream in self._search.results():
            if stream.uid() != own:
                raise NameInUse(self.claim[0], f"a program on {stream.hostname()}")
        if time.monotonic() > self._searched:
            self._search = None

    def _outlet(self, name: str, kind: str, labels: list[str], channel_format: str) -> Any:
        # A stock inlet follows its source id from run to run, so real and simulated runs never share one.
        context = self._context
        source_id = f"{lsl.OUTPUT_ID}:{socket.gethostname()}:{name}" + ":simulated" * context.simulated
        stream = self._pylsl.StreamInfo(name, kind, len(labels), 0.0, channel_format, source_id)
        stream.set_channel_labels(labels)
        for key, value in (
            ("valid_for", str(VALID_FOR)),
            ("max_age", f"{context.max_age:g}"),
            ("sender", context.sender),
            ("simulated", str(context.simulated).lower()),
        ):
            stream.desc().append_child_value(key, value)
        return lsl.outlet(stream, max_buffered=1)
