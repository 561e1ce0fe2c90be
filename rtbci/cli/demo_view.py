"""The demo in a terminal: what the simulated person means, beside what is decoded."""

import sys

from rtbci.live.events import Issued
from rtbci.signals.commands import COMMANDS, STOP
from rtbci.signals.stream import Marker

_BAR = 6


class TerminalView:
    """A line for each change. On a terminal, the last line also follows the probabilities."""

    def __init__(self) -> None:
        self._live = sys.stdout.isatty()
        self._meant = STOP
        self._shown: tuple[str, str, bool] | None = None
        self._start: float | None = None
        classes = " ".join(f"{name:<{_BAR + 1}}" for name in COMMANDS)
        print(f"{'time':>7}  {'means':<8} {'command':<8} {'reason':<11} {classes}".rstrip(), end="")

    def __call__(self, event: Issued | Marker) -> None:
        if isinstance(event, Marker):
            self._meant = event.label
            return
        command = event.command
        self._start = command.time if self._start is None else self._start
        state = (self._meant, command.command, command.probabilities is None)
        if state == self._shown and not self._live:
            return
        shares = [(command.probabilities or {}).get(name, 0.0) for name in COMMANDS]
        bars = "  ".join(("#" * round(_BAR * share)).ljust(_BAR, ".") for share in shares)
        line = (
            f"{command.time - self._start:5.1f} s  {self._meant:<8} {command.command:<8} {command.reason:<11}"
        )
        print("\r" if state == self._shown else "\n", line, " ", bars, sep="", end="", flush=True)
        self._shown = state
