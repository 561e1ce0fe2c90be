"""Progress bars and signals, for the commands that take a while."""

import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rtbci.cli.windows_console import attended_console


@contextmanager
def progress_bar(title: str) -> Iterator[Callable[[float, str], None]]:
    """A bar on stderr. It appears with the first report, so that an early error stands alone."""
    from tqdm import tqdm

    bars: list[tqdm] = []

    def report(share: float, doing: str) -> None:
        if not bars:
            layout = "{desc} {percentage:3.0f}%|{bar:24}| {elapsed}{postfix}"
            bars.append(tqdm(total=1.0, desc=title, bar_format=layout, file=sys.stderr))
        bars[0].n = share
        bars[0].set_postfix_str(doing)

    try:
        yield report
    finally:
        for bar in bars:
            bar.close()


@contextmanager
def interruption(at_once: Callable[[], None] = lambda: None) -> Iterator[threading.Event]:
    """An event that Ctrl-C, SIGTERM or a closed terminal sets, so that the command can end in order.

    `at_once` is called on another thread, even if this one is stuck writing to a stalled terminal.
    """
    interrupted = threading.Event()
    numbers = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGBREAK") if hasattr(signal, name)]
    # Under nohup, the user has asked to outlive the terminal.
    if hasattr(signal, "SIGHUP") and signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:
        numbers.append(signal.SIGHUP)

    def react() -> None:
        interrupted.set()
        at_once()

    def handle(number: int, frame: object) -> None:
        # A handler can interrupt this very event's lock, so another thread has to set it.
        threading.Thread(target=react).start()

    before = [signal.signal(number, handle) for number in numbers]
    try:
        with attended_console(react):
            yield interrupted
    finally:
        for number, handler in zip(numbers, before, strict=True):
            signal.signal(number, handler)


def wait(interrupted: threading.Event, duration: float | None, done: Callable[[], bool]) -> None:
    """Return on an interruption, after `duration` seconds, or when `done` says so."""
    deadline = None if duration is None else time.monotonic() + duration
    while not interrupted.wait(0.05) and not done():
        if deadline is not None and time.monotonic() >= deadline:
            return
