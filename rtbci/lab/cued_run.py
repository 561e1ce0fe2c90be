"""A run of timed cues: a calibration, today's check, a rest, or practice under direct control."""

import math
from collections import Counter, deque
from collections.abc import Collection
from pathlib import Path
from statistics import median

import numpy as np

from rtbci.lab.run import Run, RunState
from rtbci.lab.run_note import RunNote, RunScore
from rtbci.lab.schedule import FIXATION, PAUSED, Step
from rtbci.live.session import Session
from rtbci.signals.commands import COMMANDS, STOP, Decision
from rtbci.signals.recording import Event
from rtbci.signals.stream import Marker
from rtbci.training.figures import Track, outcomes

_BACK_IN_SECONDS = 2.0


class CuedRun(Run):
    """Has no thread or clock. A step begins only when a display says that it has drawn it."""

    def __init__(
        self,
        session: Session,
        note: RunNote,
        steps: list[Step],
        path: Path,
        person: str = "",
        sitting: str = "",
    ) -> None:
        self._commands: list[tuple[float, int]] = []
        super().__init__(session, note, path, person, sitting)
        self._steps = deque(steps)
        self._whole = self._to_come = sum(step.seconds for step in steps)
        self._cues: list[Marker] = []
        self._number = 0
        self._end: float | None = None
        self.step = self._next_step()

    def state(self, now: float) -> RunState:
        step, schedule = self.step, self.note.schedule
        left = step.seconds / self._speed if self._end is None else max(0.0, self._end - now)
        total = left + self._to_come / self._speed
        fed_back = schedule and schedule.feedback and step.label in COMMANDS
        return RunState(
            self.note.kind,
            schedule,
            self._number,
            step,
            left,
            total,
            max(0.0, 1 - total * self._speed / self._whole),
            dict(self.counts + Counter(self.note.before)),
            self.pausing,
            self._obstacle or self._question,
            self._watch.missing,
            self._feedback(step.label) if fed_back else None,
            self.score,
        )

    def shown(self, number: int, time: float) -> None:
        if number != self._number or self._end is not None:
            return
        label, seconds = self.step.label, self.step.seconds / self._speed
        self._end = time + seconds
        marker = Marker(time, label, seconds)
        self._session.mark(marker)
        self._outlet.push(marker)
        self._intend(label)
        if self.step.is_cue:
            self._score()
            self.counts[label] += 1
            self._cues.append(marker)

    def advance(self, now: float, silent: bool = False, ignored: Collection[str] = ()) -> None:
        """Move on if the current step is over. While nothing is recorded, no cue is wasted."""
        super().advance(now, silent, ignored)
        hold = self.pausing or bool(self._obstacle)
        over = now >= (math.inf if self._end is None else self._end)
        if self.step.label == PAUSED and (hold or not over):
            return
        if self.step.is_cue and silent:
            self._take_back()
        elif not (over or self._obstacle or self._question) or (not over and self.step.is_cue):
            return
        elif not self._steps:
            # A rest is judged on its samples, and a source that has fallen behind still owes some.
            recorded = self.recorder.n_samples / self._session.source.info.sfreq
            self.finished = self.note.kind != "rest" or recorded >= self._whole
            return
        self.step = Step.of(PAUSED, 0.0, self.step.run) if hold else self._next_step()
        self._number += 1
        self._end = None

    def close(self) -> None:
        self._score()
        super().close()

    def _take_back(self) -> None:
        """The person must not go on imagining for nothing. The cue comes again."""
        if self._end is not None:
            self.counts[self._cues.pop().label] -= 1
        again = (self.step, Step.of(FIXATION, _BACK_IN_SECONDS, self.step.run))
        self._steps.extendleft(again)
        self._to_come += sum(step.seconds for step in again)

    def _next_step(self) -> Step:
        step = self._steps.popleft()
        self._to_come -= step.seconds
        return step

    def _decided(self, decision: Decision, time: float) -> None:
        if self.note.kind == "practice":
            self._commands.append((time, COMMANDS.index(decision.command)))

    def _score(self) -> None:
        """As `rtbci evaluate` scores cued trials."""
        if not self._commands or all(cue.label == STOP for cue in self._cues):
            return
        times, commands = np.array(self._commands[:]).T
        cues = [Event(cue.time * self._speed, cue.duration * self._speed, cue.label) for cue in self._cues]
        done = outcomes([Track("", cues, times * self._speed, np.empty(0), commands.astype(int))])
        self.score = RunScore(
            len(done.cued),
            done.hits / len(done.cued),
            done.wrong / len(done.cued),
            done.false_commands / done.rest_minutes if done.rest_minutes else None,
            median(done.delays) if done.delays else None,
            median(done.stop_delays) if done.stop_delays else None,
        )
