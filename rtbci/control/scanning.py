"""Scanning: the movements are offered in turn, and one mental switch takes the one on offer."""

import math
from collections import deque
from dataclasses import dataclass

from rtbci.signals.commands import MOVEMENTS, STOP, Reason
from rtbci.signals.settings import require

_LEAD, _LEAD_SECONDS = 0.6, 0.5
"""The score lags the person, so this share of its latest rise is added to it."""
_MOST_FOR = 1.55
"""The most evidence that a second can give, so that no brief artefact can take an offer."""
_LONGEST_OFFER = 13.0
_SETTLING = 1.0
"""Seconds by which an offer is longer after a movement, or after the window was emptied."""
_LEVEL_SECONDS, _SPREAD_SECONDS = (10.0, 100.0), (35.0, 120.0)
"""How much signal the calibration's rest counts as, and the time constant with which today's is followed."""
_LEVEL_BOUND, _SPREAD_BOUND = 1.9, 2.0
"""In spreads: a score further out counts as this far, so that imagery is hardly learnt as rest."""
_UPPER_SIDE = 1.8
"""Of 2. False commands come from above the level of rest, so that side says most about the spread."""
_UNLEARNT = 2.0
"""A fault is found some time after it began, so what was learnt in these seconds before is taken back."""
_OPENING_TRUST = 1.0
_MEAN_DEVIATION = math.sqrt(2 / math.pi)


@dataclass(frozen=True)
class Scanning:
    """One person's switch and pace. Scores are measured from the level of rest, in spreads of rest."""

    switch: tuple[str, ...]
    """The classes whose imagery selects."""
    level: float
    spread: float
    """These two are the switch's raw score at rest, to start from."""
    reference: float
    """A score above it is evidence for the switch, and one below it against."""
    needed: float
    """The evidence that takes an offer, in spreads × seconds."""
    leave: float
    """A movement ends below this score."""
    delay: float
    """The first seconds of an offer, in which the score cannot yet be an answer to it."""
    dwell: float
    """Seconds for which an offer stands if nothing speaks for it."""

    def __post_init__(self) -> None:
        known = bool(self.switch) and set(self.switch) <= set(MOVEMENTS)
        require(known, "switch", "one or more movements", self.switch)
        for name in ("spread", "needed", "delay", "dwell"):
            require(0 < getattr(self, name) < math.inf, name, "above 0", getattr(self, name))
        for name in ("level", "reference", "leave"):
            require(math.isfinite(getattr(self, name)), name, "a number", getattr(self, name))


class Scanner:
    """A cumulative sum (Page 1954) for each offer, which stands for as long as the sum is above nothing.

    A weak switch thereby gets more time than a strong one. Evidence counts only once the score has been
    low, so imagery that began in one offer never takes the next.
    """

    def __init__(self, settings: Scanning, hop_seconds: float) -> None:
        self._settings, self._hop = settings, hop_seconds
        self._gain = 1 - math.exp(-hop_seconds / _LEAD_SECONDS)
        self.reset()

    def reset(self) -> None:
        self._level, self._spread, self._heard = self._settings.level, self._settings.spread, 0.0
        self._learnt: deque[tuple[float, float, float]] = deque(maxlen=math.ceil(_UNLEARNT / self._hop))
        self.offer = MOVEMENTS[0]
        self.empty_window()

    def unlearn(self) -> None:
        """Take back what the signal taught just before a fault."""
        if self._learnt:
            self._level, self._spread, self._heard = self._learnt[0]
            self._learnt.clear()

    def take_for_rest(self, raw: float) -> None:
        """Raise the level quickly to a score that is known to be of rest, before `update` gets it."""
        self._heard += self._hop
        self._level += max(0.0, raw - self._level) * self._hop / (_OPENING_TRUST + self._heard)

    def empty_window(self) -> None:
        """Stop, and begin the same offer again. What was learnt of today's rest stays."""
        self._lately: float | None = None
        self._begin(-_SETTLING, released=False)

    @property
    def levels(self) -> dict[str, float]:
        """From 0 to 1, how near the offer is to being taken."""
        share = min(1.0, self._sum / self._settings.needed)
        return dict.fromkeys(MOVEMENTS, 0.0) | {self.offer: share, STOP: 1 - share}

    def update(self, raw: float, familiar: float = 1.0) -> tuple[str, float, Reason]:
        """Take one hop's raw score of the switch; give the command, the evidence for it and the reason.

        As far as the signal is not `familiar`, it counts as rest and nothing is learnt from it.
        """
        settings = self._settings
        self._learnt.append((self._level, self._spread, self._heard))
        self._lately = raw if self._lately is None else self._lately + self._gain * (raw - self._lately)
        score = (raw + _LEAD * (raw - self._lately) - self._level) / self._spread
        if familiar < 1:
            score = min(score, familiar * min(score, settings.reference + _MOST_FOR))
        if self._sum < settings.needed:
            self._follow_rest(raw, familiar)
            self._weigh(score - settings.reference)
        elif score < settings.leave:
            self._begin(-_SETTLING, released=False)
        if self._sum >= settings.needed:
            return self.offer, 1.0, "decoded"
        return STOP, 1 - self._sum / settings.needed, "uncertain" if self._sum else "decoded"

    def _begin(self, age: float, released: bool) -> None:
        self._age, self._released, self._sum = age, released, 0.0

    def _weigh(self, evidence: float) -> None:
        settings = self._settings
        self._age += self._hop
        self._released = evidence < 0 or (self._released and self._age > 0)
        if self._released:
            seconds = min(self._hop, max(0.0, self._age - settings.delay))
            self._sum = max(0.0, self._sum + seconds * min(_MOST_FOR, evidence))
        declined = self._age >= settings.dwell and evidence < 0 and not self._sum
        if declined or (self._age >= _LONGEST_OFFER and self._sum < settings.needed):
            self.offer = MOVEMENTS[(MOVEMENTS.index(self.offer) + 1) % len(MOVEMENTS)]
            self._begin(0.0, released=declined)

    def _follow_rest(self, raw: float, familiar: float) -> None:
        """Between movements the person mostly rests, and rest differs from run to run by a spread or so."""
        seconds, score = self._hop * familiar, (raw - self._level) / self._spread
        self._heard += seconds
        level_rate, spread_rate = (
            seconds / min(trust + self._heard, memory) for trust, memory in (_LEVEL_SECONDS, _SPREAD_SECONDS)
        )
        self._level += level_rate * self._spread * min(_LEVEL_BOUND, max(-_LEVEL_BOUND, score))
        # Closed eyes pull the score far down. Were that learnt, opening them would pass for the switch.
        self._level = max(self._level, self._settings.level - self._settings.spread)
        side = _UPPER_SIDE if score > 0 else 2 - _UPPER_SIDE
        self._spread *= 1 + spread_rate * side * (min(abs(score), _SPREAD_BOUND) / _MEAN_DEVIATION - 1)
