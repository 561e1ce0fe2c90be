"""Orders given to the person in the cap: the command test, and practice under scanning."""

import queue
import random
import threading
from collections.abc import Collection, Sequence
from dataclasses import replace
from pathlib import Path

from rtbci.decoding.model import Model
from rtbci.driving.command_test import REST, Examiner, share_orders
from rtbci.lab.run import Run, RunState
from rtbci.lab.run_note import RunNote, RunScore
from rtbci.lab.schedule import PAUSED, READY, READY_SECONDS, Step
from rtbci.lab.tasks import words_for
from rtbci.live.session import Session
from rtbci.signals.commands import COMMANDS, STOP, Decision
from rtbci.signals.stream import Marker

_PRACTICE_REST = (6.0, 8.0)
_TYPICAL_ORDER = 10.0
_FEWEST_TO_JUDGE = 10
"""Orders. With fewer, one of them is more than the tenth that may be wrong."""


class _Ended(Exception):
    """The run was closed while the examiner waited for a decision."""


class OrderRun(Run):
    """The examiner of the recorded person's test, on a thread of its own, with the live decoder as its loop.

    The markers say what the person was to imagine at each moment, so the recording can be trained on.
    """

    def __init__(
        self,
        session: Session,
        note: RunNote,
        model: Model,
        count: int,
        forward: str,
        path: Path,
        person: str = "",
        sitting: str = "",
    ) -> None:
        self._decisions: queue.SimpleQueue[tuple[Decision, float] | None] = queue.SimpleQueue()
        super().__init__(session, note, path, person, sitting)
        self.hop_seconds, self._switch, self._forward = model.hop_seconds, model.switch, forward
        (self._orders,) = share_orders([model], [COMMANDS], count)
        random.shuffle(self._orders)
        self._rests = REST if note.kind == "test" else _PRACTICE_REST
        self._done = self._hops = 0
        self._shown = (0, Step.of(READY, READY_SECONDS))
        self._imagery: Marker | None = None
        self._time: float | None = None
        self._thread = threading.Thread(target=self._examine, name="examiner", daemon=True)
        self._thread.start()

    def state(self, now: float) -> RunState:
        number, step = self._shown
        if self._obstacle:
            number, step = -1, Step.of(PAUSED, 0.0)
        each = sum(self._rests) / 2 + _TYPICAL_ORDER
        return RunState(
            self.note.kind,
            None,
            number,
            step,
            max(0.0, step.seconds - self._hops * self.hop_seconds) / self._speed,
            (len(self._orders) - self._done) * each / self._speed,
            self._done / len(self._orders),
            {},
            self.pausing,
            self._obstacle or self._question,
            self._watch.missing,
            self._feedback(step.label) if step.is_cue else None,
            self.score,
        )

    def advance(self, now: float, silent: bool = False, ignored: Collection[str] = ()) -> None:
        super().advance(now, silent, ignored)
        self.finished = not self._thread.is_alive()

    def close(self) -> None:
        self._decisions.put(None)
        self._thread.join()
        self._mark(None)
        super().close()

    def play(self, imagery: Sequence[str], hops: int) -> list[Decision]:
        """For the examiner: wait for so many decisions."""
        label = self._task if self._switch and imagery[0] != STOP else imagery[0]
        self._intend(label)
        self._mark(label if self._shown[1].is_cue else None)
        decisions = []
        for _ in range(hops):
            if (item := self._decisions.get()) is None:
                raise _Ended
            decision, self._time = item
            decisions.append(decision)
            self._hops += 1
        return decisions

    @property
    def _task(self) -> str:
        """A switch of several classes is asked for one at a time, so that each marker is true."""
        return self._switch[self._done % len(self._switch)]

    def _examine(self) -> None:
        examiner = Examiner(self, self._switch)
        try:
            self.play((STOP,), round(READY_SECONDS / self.hop_seconds))
            for wanted in self._orders:
                if self.pausing:
                    self._show(Step.of(PAUSED, 0.0))
                while self.pausing:
                    self.play((STOP,), 1)
                self._show(Step.of(STOP, 0.0))
                examiner.rest(random.uniform(*self._rests))
                self._show(self._order(wanted))
                examiner.order(wanted)
                self._done += 1
                self._tally(examiner)
        except _Ended:
            pass

    def _order(self, wanted: str) -> Step:
        step = Step.of(wanted, 0.0, forward=self._forward)
        if not self._switch:
            return step
        task = words_for(self._task, self._forward)
        return replace(step, words=f"When {wanted} is on offer: {task[0].lower()}{task[1:]}")

    def _tally(self, examiner: Examiner) -> None:
        if found := examiner.tally.figures():
            figures = (found[key] for key in ("orders", "right", "wrong", "false_per_minute", "time", "stop"))
            judged = self.note.kind == "test" and self._done == len(self._orders) >= _FEWEST_TO_JUDGE
            self.score = replace(RunScore(*figures), in_control=found["in_control"] if judged else None)

    def _show(self, step: Step) -> None:
        self._shown, self._hops = (self._shown[0] + 1, step), 0

    def _mark(self, label: str | None) -> None:
        """How long an imagery lasts is known only at its end, so that is when it is recorded."""
        begun = self._imagery
        if self._time is None or label == (begun and begun.label):
            return
        if begun and self._time > begun.time:
            self._session.mark(replace(begun, duration=self._time - begun.time))
            self.counts[begun.label] += 1
        self._imagery = Marker(self._time, label) if label else None
        if self._imagery:
            self._outlet.push(self._imagery)

    def _decided(self, decision: Decision, time: float) -> None:
        self._decisions.put((decision, time))
