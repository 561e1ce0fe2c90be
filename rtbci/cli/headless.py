"""A session without a window."""

import logging
import queue
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path

from rtbci.cli.terminal import interruption, wait
from rtbci.live.events import Event, Issued
from rtbci.live.recorder import Recorder
from rtbci.live.session import Session
from rtbci.signals.errors import RtbciError
from rtbci.signals.stream import Marker

log = logging.getLogger(__name__)

_FAULTS = ("bad_signal", "stale", "emergency_stop")


def run_headless(
    session: Session,
    duration: float | None,
    record: Path | None = None,
    show: Callable[[Issued | Marker], None] | None = None,
) -> int:
    """Run until interrupted, and return the exit status. `show` runs on this thread, not the loop's."""
    events: queue.SimpleQueue[Issued | Marker] = queue.SimpleQueue()
    show = show or _StatusLog()

    def listen(event: Event) -> None:
        if isinstance(event, Issued | Marker) and events.qsize() < 1000:
            events.put(event)

    def done() -> bool:
        while not events.empty():
            show(events.get())
        # Nobody can arm again here, so a stream that the model cannot use ends the run.
        return session.ended.is_set() or isinstance(session.error, RtbciError)

    session.subscribe(listen)
    with interruption() as interrupted, ExitStack() as stack:
        stack.callback(session.close)
        recorder = record and stack.enter_context(Recorder(session, record))
        with session:
            wait(interrupted, duration, done)
    if isinstance(session.error, RtbciError):
        return 2
    return 1 if session.error or (recorder and recorder.problem) else 0


class _StatusLog:
    """Says when decoding is interrupted, and when it resumes."""

    def __init__(self) -> None:
        self._state = ""

    def __call__(self, event: Issued | Marker) -> None:
        if isinstance(event, Marker):
            return
        reason = event.command.reason
        state = reason if reason in _FAULTS else "decoding" if event.command.probabilities else self._state
        if state != self._state:
            detail = f" ({event.decision.detail})" if event.decision and event.decision.detail else ""
            log.info("Decoding." if state == "decoding" else f"Stop: {state}{detail}.")
        self._state = state
