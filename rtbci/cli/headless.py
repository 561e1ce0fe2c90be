"""A session without a window."""

import logging
import queue
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path

from rtbci.cli.terminal import interruption, wait
from rtbci.live.events import Issued, LoopEvent
from rtbci.live.recorder import Recorder
from rtbci.live.session import Session
from rtbci.signals.errors import RtbciError
from rtbci.signals.stream import Marker

log = logging.getLogger(__name__)

_BRIEF = 4
"""A real stream is stale for a message or two every few seconds, which is not worth a line each."""
_LATCHED = "it holds until rtbci is started again"
_INTERRUPTIONS = {
    "bad_signal": "",
    "stale": "no fresh samples",
    "emergency_stop": _LATCHED,
    "fault": _LATCHED,
}


def run_headless(
    session: Session,
    duration: float | None,
    record: Path | None = None,
    show: Callable[[Issued | Marker], None] | None = None,
    person: str = "",
) -> int:
    """Run until interrupted, and return the exit status. `show` runs on this thread, not the loop's."""
    events: queue.SimpleQueue[Issued | Marker] = queue.SimpleQueue()
    show = show or _StatusLog()

    def listen(event: LoopEvent) -> None:
        if isinstance(event, Issued | Marker) and events.qsize() < 1000:
            events.put(event)

    def done() -> bool:
        # Nobody can arm again here, so a stream that the model cannot use ends the run.
        if isinstance(session.error, RtbciError):
            return True
        while not events.empty():
            show(events.get())
        # As in `rtbci run --output stdout | head`.
        unheard = {output.state for output in session.outputs} == {"closed"} and not record
        return session.ended.is_set() or unheard

    session.subscribe(listen)
    with interruption(session.close) as interrupted, ExitStack() as stack:
        stack.callback(session.close)
        recorder = record and stack.enter_context(Recorder(session, record, person=person))
        with session:
            wait(interrupted, duration, done)
    if isinstance(session.error, RtbciError):
        return 2
    return 1 if session.error or (recorder and recorder.problem) else 0


class _StatusLog:
    """Says when decoding is interrupted, and when it resumes."""

    def __init__(self) -> None:
        self._state = ""
        self._stale = 0

    def __call__(self, event: Issued | Marker) -> None:
        if isinstance(event, Marker):
            return
        state: str = event.command.reason
        self._stale = self._stale + 1 if state == "stale" else 0
        if 0 < self._stale < _BRIEF:
            return
        if state not in _INTERRUPTIONS:
            state = "decoding" if event.command.probabilities else self._state
        if state == "decoding" != self._state:
            log.info("Decoding.")
        elif state != self._state:
            detail = event.decision.detail if event.decision else ""
            log.info("Stop: %s (%s).", state, _INTERRUPTIONS[state] or detail)
        self._state = state
