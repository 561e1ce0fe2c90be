"""The simulated person as a live source."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from rtbci.signals.commands import MOVEMENTS, STOP
from rtbci.signals.errors import RtbciError
from rtbci.signals.settings import build, require
from rtbci.signals.stream import Chunk, Marker
from rtbci.sources.pacing import PacedSource, Pacer
from rtbci.sources.person import PersonSettings, SimulatedPerson

_CUE_SECONDS = 5.0


@dataclass(frozen=True)
class SimulatedSettings(PersonSettings):
    speed: float = 1.0
    session: int | None = None
    """Seeds the noise, to repeat a session exactly. Without it every session is new."""

    def __post_init__(self) -> None:
        super().__post_init__()
        require((self.session or 0) >= 0, "session", "0 or more", self.session)


def open_simulated(target: str, options: Mapping[str, str]) -> "SimulatedSource":
    if target:
        raise RtbciError(f"Expected 'sim' or such as 'sim,seed=3,skill=0.5', got 'sim:{target}'.")
    return SimulatedSource(build(SimulatedSettings, options, "the simulated source"))


class SimulatedSource(PacedSource):
    """Until someone calls `intend`, the person rests and moves by turns, and says so in markers."""

    def __init__(self, settings: SimulatedSettings) -> None:
        self._random = np.random.default_rng(settings.session)
        self.person = SimulatedPerson(settings, int(self._random.integers(1000, 2**31)))
        self.info = self.person.info
        self._pacer = Pacer(settings.sfreq, settings.speed)
        self._own_will = True
        self._count = self._next_cue = 0

    @property
    def intention(self) -> str:
        return self.person.intention

    def intend(self, command: str) -> None:
        """Take over the person's intention. May be called from any thread."""
        self._own_will = False
        self.person.intend(command)

    def read(self, timeout: float) -> Chunk | None:
        stamps = self._pacer.wait(self._pacer.block, timeout)
        if stamps is None:
            return None
        markers: tuple[Marker, ...] = ()
        if self._own_will and self._count >= self._next_cue:
            rested = self._count > 0 and self.person.intention == STOP
            self.person.intend(str(self._random.choice(MOVEMENTS)) if rested else STOP)
            markers = (Marker(float(stamps[0]), self.person.intention, _CUE_SECONDS / self.speed),)
            self._next_cue = self._count + round(_CUE_SECONDS * self.info.sfreq)
        self._count += len(stamps)
        return Chunk(self.info, self.person.generate(len(stamps)), stamps, markers)

    def close(self) -> None:
        self._own_will = False
