"""`rtbci` with no command, and what all commands with a window share."""

import math
import time
from argparse import Namespace
from collections.abc import Callable

from rtbci.cli.terminal import interruption
from rtbci.dashboard.launch import Display, NoWindow
from rtbci.dashboard.opening import Opening
from rtbci.lab.engine import Engine
from rtbci.signals.errors import RtbciError


def run(arguments: Namespace) -> int:
    advice = "Without one, use 'rtbci demo', or 'rtbci calibrate' and 'rtbci run' with --headless."
    with require_display(arguments.network, advice) as display:
        return run_window(display, Engine(arguments.network), Opening())


def require_display(network: bool, advice: str) -> Display:
    try:
        return Display(network)
    except NoWindow as error:
        raise RtbciError(f"{error} {advice}") from None


def run_window(
    display: Display,
    engine: Engine,
    opening: Opening,
    duration: float | None = None,
    finished: Callable[[], bool] = lambda: False,
) -> int:
    """Run until the window is closed or the command is interrupted, and return the exit status."""
    display.prepare()
    deadline = time.monotonic() + (duration or math.inf)
    with interruption(engine.disarm) as interrupted:
        display.show(
            engine, opening, lambda: interrupted.is_set() or time.monotonic() > deadline or finished()
        )
    return int(engine.incomplete)
