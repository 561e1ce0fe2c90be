"""All that the window knows, gathered from the engine's updates. It has no Qt."""

import math
import time
from collections import deque
from dataclasses import dataclass

from rtbci.dashboard import electrodes
from rtbci.dashboard.scope import DEFAULT_BAND, Scope
from rtbci.driving.course import Point
from rtbci.lab.link import UPDATES_PER_SECOND
from rtbci.lab.status import Status, Update
from rtbci.lab.watch import DEAD
from rtbci.live.events import Issued, Samples
from rtbci.signals.commands import STOP, Reason
from rtbci.signals.stream import Marker

HISTORY = 30.0
REACTION = 0.4
"""A click answers to what the screen showed this long before it."""
POWER_SITES = ("C3", "C4")
POWER_BAND = (8.0, 30.0)
_POWER_STEP = 0.1
_QUALITY_STEP = 0.5
_SILENCE = 1.0
_MOST = 2048
_TRAIL_STEP = 0.05


@dataclass
class Span:
    start: float
    end: float
    command: str


class Scene:
    def __init__(self) -> None:
        self.time = 0.0
        """Of the newest update, on the LSL clock."""
        self.status = Status()
        self.silent = False
        """The engine has stopped sending."""
        self.band: tuple[float, float] = DEFAULT_BAND
        self.notch: float | None = None
        self._frames: deque[tuple[float, float]] = deque(maxlen=64)
        self._forget()

    def _forget(self) -> None:
        self.scope: Scope | None = None
        self._found: list[str] = []
        self.latest: Issued | None = None
        self.evidence: dict[str, float] = {}
        self.detail = ""
        self._offer: str | None = None
        self.trail: deque[Point] = deque(maxlen=_MOST)
        self.markers: deque[Marker] = deque(maxlen=_MOST)
        self.spans: deque[Span] = deque(maxlen=_MOST)
        self.processing: deque[float] = deque(maxlen=32)
        length = round(HISTORY / _POWER_STEP)
        self.power: dict[str, deque[tuple[float, float]]] = {s: deque(maxlen=length) for s in POWER_SITES}
        self._judged = self._measured = -math.inf
        self._analysed = 0
        self._ages: deque[float] = deque(maxlen=UPDATES_PER_SECOND // 2)

    @property
    def command(self) -> tuple[str, Reason | None]:
        """The command that a receiver holds now, and its reason if there is a source."""
        if self.latest is None:
            return STOP, None
        return (STOP, "stale") if self.silent else (self.latest.command.command, self.latest.command.reason)

    @property
    def names(self) -> tuple[str, ...]:
        return self.scope.info.ch_names if self.scope else ()

    @property
    def quality(self) -> list[str]:
        """A word for each channel."""
        words = zip(self.names, self._found, strict=True)
        return [electrodes.LEFT_OUT if name in self.status.left_out else word for name, word in words]

    @property
    def dead(self) -> list[str]:
        """The electrodes in use that give no EEG."""
        words = zip(self.names, self.quality, strict=True)
        return [name for name, word in words if word in DEAD]

    @property
    def offer(self) -> str | None:
        """Under scanning, the movement on offer, while taking it would do something."""
        if run := self.status.run:
            return run.feedback.offer if run.feedback else None
        return self._offer if self.command[1] in ("decoded", "uncertain") else None

    @property
    def offer_level(self) -> float:
        return self.evidence.get(self.offer or "", 0.0)

    @property
    def age(self) -> float | None:
        """How old the newest sample has been, at worst, over the last half second."""
        return max(self._ages, default=None)

    def take(self, update: Update) -> None:
        before, self.time, self.status = self.status, update.time, update.status
        source = self.status.source
        if (source and source.number) != (before.source and before.source.number):
            self._forget()
        if self.status.person != before.person:
            self.markers.clear()
            self.spans.clear()
        if source is None:
            return
        if update.batch.samples:
            self._add_samples(update.batch.samples)
        if self.scope:
            self._ages.append(max(0.0, self.time - self.scope.times[-1]))
        self.markers.extend(update.batch.markers)
        for issued in update.batch.commands:
            self._add_command(issued)
        if course := self.status.course:
            if not before.course or before.course.attempt != course.attempt:
                self.trail.clear()
            here = (course.chair.x, course.chair.y)
            if not self.trail or math.dist(here, self.trail[-1]) > _TRAIL_STEP:
                self.trail.append(here)

    def note_frame(self) -> None:
        self._frames.append((time.monotonic(), self.time))

    def seen(self) -> float:
        """The time of the update to which a click answers.

        A click that waited while the window was frozen thus quotes an old update, which the engine refuses.
        """
        decided = time.monotonic() - REACTION
        return max((update for drawn, update in self._frames if drawn <= decided), default=0.0)

    def analyse(self, now: float) -> None:
        """Renew what is worked out from the updates, each at its own pace."""
        self.silent = bool(self.time) and now - self.time > _SILENCE
        if self.scope is None or self.scope.count == self._analysed:
            return
        self._analysed = self.scope.count
        if self.time - self._judged >= _QUALITY_STEP:
            self._found, self._judged = electrodes.judge(self.scope), self.time
        names = self.scope.info.ch_names
        sites = [name for name in POWER_SITES if name in names]
        if sites and self.time - self._measured >= _POWER_STEP:
            self._measured = self.time
            if spectrum := self.scope.spectrum(1.5, [names.index(name) for name in sites]):
                frequencies, power = spectrum
                inside = (frequencies >= POWER_BAND[0]) & (frequencies <= POWER_BAND[1])
                for name, total in zip(sites, power[:, inside].sum(axis=1) * frequencies[1], strict=True):
                    self.power[name].append((self.time, float(total)))

    def set_filters(self, band: tuple[float, float], notch: float | None) -> None:
        self.band, self.notch = band, notch
        if self.scope:
            self.scope.set_filters(band, notch)

    def _add_samples(self, samples: Samples) -> None:
        info = samples.chunk.info
        if self.scope is None or (self.scope.info, self.scope.count) != (info, samples.first):
            self.scope = Scope(info, samples.first, self.band, self.notch)
            self._found = [electrodes.UNKNOWN] * len(info.ch_names)
        self.scope.add(samples)

    def _add_command(self, issued: Issued) -> None:
        self.latest, command = issued, issued.command
        if issued.decision:
            self.evidence, self.detail = issued.decision.evidence or {}, issued.decision.detail
            self._offer = issued.decision.offer
        elif command.reason in ("stale", "fault"):
            self.evidence, self.detail = {}, ""
        if issued.processing is not None:
            self.processing.append(issued.processing)
        last = self.spans[-1] if self.spans else None
        if last and command.time - last.end < 1:
            last.end = max(last.end, command.time)
        if not last or last.command != command.command or last.end < command.time:
            self.spans.append(Span(command.time, command.time, command.command))
