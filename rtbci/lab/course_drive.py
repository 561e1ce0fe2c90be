"""The course, driven by a session's commands as any controller would be."""

import math
from dataclasses import dataclass

from rtbci.driving.command_test import imagery_for
from rtbci.driving.course import Chair, drive
from rtbci.driving.pilot import Pilot
from rtbci.live.events import Issued, LoopEvent
from rtbci.live.session import Session
from rtbci.recordings.trials import BARE_MARKER_SECONDS
from rtbci.signals.commands import STOP
from rtbci.signals.lsl import now
from rtbci.signals.stream import Marker
from rtbci.sources.controls import Steerable, steerable

_LONGEST_STEP = 0.5
"""After a hold-up, the chair must not jump through a wall."""
_LAP_OF_HONOUR = 5.0
"""Seconds for which the simulated person stays at the goal before starting again."""


@dataclass(frozen=True)
class CourseState:
    chair: Chair
    attempt: int
    best: float | None
    intention: str | None
    """The command that a simulated or recorded person is after, if that is who drives."""
    by_keys: bool


class CourseDrive:
    """While armed, a simulated or recorded person drives the course, or follows `steer`."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._person = steerable(session.source)
        self._command = (STOP, -math.inf)
        self._time = now()
        self._attempt = 0
        self._best: float | None = None
        self._keys: str | None = None
        self._announced = (STOP, -math.inf)
        self._in_charge = False
        self._wanted = STOP
        self._offer: str | None = None
        self.restart()
        session.subscribe(self._hear)

    def release(self) -> None:
        """Leave the person to a run's cues."""
        self._keys, self._in_charge = None, False

    def forget(self) -> None:
        """Another person drives."""
        self._best = self._keys = None
        self.restart()

    def restart(self) -> None:
        self._chair, self._pilot, self._idle = Chair(), Pilot(), 0.0
        self._attempt += 1

    def steer(self, intention: str | None) -> None:
        """Take over the simulated person's intention, or with None give it back."""
        self._keys = intention

    def advance(self, time: float) -> CourseState:
        seconds, self._time = min((time - self._time) * self._speed, _LONGEST_STEP), time
        command, expiry = self._command
        command = command if time <= expiry else STOP
        self._chair = drive(self._chair, command, seconds)
        if self._chair.arrived:
            self._best = min(self._best or math.inf, self._chair.seconds)
            self._idle += seconds
        if self._person:
            self._direct(self._person, command, seconds)
        meant = (self._wanted if self._in_charge else self._person.intention) if self._person else None
        return CourseState(self._chair, self._attempt, self._best, meant, self._keys is not None)

    @property
    def _speed(self) -> float:
        """The course keeps the time of a simulated person who runs fast."""
        return self._person.speed if self._person else 1.0

    def _direct(self, person: Steerable, command: str, seconds: float) -> None:
        if self._keys is None and self._session.hold:
            if self._in_charge:
                self._mean(person, STOP)
            self._in_charge = False
            return
        self._in_charge = True
        if self._keys is None and self._idle > _LAP_OF_HONOUR:
            self.restart()
        switch = self._session.model.switch if self._session.model else ()
        # Waiting for an offer is no failure, so the pilot's patience does not run meanwhile.
        waiting = switch and self._wanted not in (STOP, self._offer)
        self._wanted = self._keys or self._pilot.decide(self._chair, command, 0.0 if waiting else seconds)
        self._mean(person, imagery_for(self._wanted, self._offer, switch)[0])

    def _mean(self, person: Steerable, intention: str) -> None:
        person.intend(intention)
        # A marker without a duration lapses, so a lasting intention is marked again.
        last, since = self._announced
        if intention != last or (self._time - since) * self._speed >= BARE_MARKER_SECONDS:
            self._announced = intention, self._time
            self._session.mark(Marker(self._time, intention))

    def _hear(self, event: LoopEvent) -> None:
        if isinstance(event, Issued):
            self._command = event.command.command, now() + event.command.valid_for
            self._offer = event.decision.offer if event.decision else self._offer
