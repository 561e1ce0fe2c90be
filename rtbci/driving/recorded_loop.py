"""A recorded person joined to the decoder, for the command test."""

from collections import deque
from collections.abc import Sequence
from copy import deepcopy

from rtbci.decoding.decoder import Decider
from rtbci.decoding.model import Model
from rtbci.decoding.scorer import Scorer, Seen
from rtbci.recordings.recorded_person import RecordedPerson
from rtbci.signals.commands import STOP, Decision
from rtbci.signals.recording import Recording
from rtbci.signals.stream import StreamInfo

_AHEAD = 32
"""Hops."""


class RecordedLoop:
    """Gives the decisions that the live decoder would, one hop at a time if need be.

    Features cost far less in batches, and no decision changes them until the person changes their mind. So
    they are worked out ahead, and what then turns out not to happen is taken back.
    """

    def __init__(self, recordings: Sequence[Recording], model: Model, seed: int) -> None:
        self.hop_seconds, self._hop, self._recordings = model.hop_seconds, model.layout.hop, recordings
        stream = StreamInfo("The recorded person", model.sfreq, model.ch_names)
        self._person = RecordedPerson(recordings, model.ch_names, model.sfreq, seed)
        self._seer, self._scorer = (Scorer(model.members, model.layout, stream) for _ in range(2))
        self._decider = Decider(model, model.sfreq)
        self._imagery: Sequence[str] = (STOP,)
        self._ahead: deque[Seen] = deque()
        self._before = (self._person, self._seer)

    def play(self, imagery: Sequence[str], hops: int) -> list[Decision]:
        if imagery != self._imagery:
            self._take_back()
            self._imagery = imagery
            self._person.imagine(imagery)
        seen = [self._ahead.popleft() for _ in range(min(hops, len(self._ahead)))]
        if (lacking := hops - len(seen)) >= _AHEAD:
            seen += self._see(lacking)
        elif lacking:
            self._before = deepcopy((self._person, self._seer), {id(self._recordings): self._recordings})
            self._ahead.extend(self._see(_AHEAD))
            seen += [self._ahead.popleft() for _ in range(lacking)]
        return [self._decider.decide(self._scorer.score(hop)) for hop in seen]

    def _see(self, hops: int) -> list[Seen]:
        return list(self._seer.see(self._person.generate(hops * self._hop)))

    def _take_back(self) -> None:
        if self._ahead:
            self._person, self._seer = self._before
            self._see(_AHEAD - len(self._ahead))
            self._ahead.clear()
