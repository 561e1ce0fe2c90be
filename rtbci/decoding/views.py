"""The members' features as they follow a stream. Members whose features can be joined share one view."""

from collections import deque
from collections.abc import Sequence
from itertools import accumulate, pairwise

import numpy as np

from rtbci.decoding.member import FittedMember
from rtbci.signals.stream import Array


class View:
    """Hops in, feature vectors out, for the members at these `places` among all."""

    def __init__(
        self, members: Sequence[FittedMember], places: Sequence[int], ch_names: Sequence[str]
    ) -> None:
        own = [members[place] for place in places]
        placed = own[0].placed
        self.places = places
        mixing = placed.mixing(ch_names)
        self._mixing = None if np.array_equal(mixing, np.eye(len(ch_names))) else mixing
        self._extractor, self._vectors_of = placed.settings.features.joined(
            placed.layout, [(member.placed.settings.features, member.features) for member in own]
        )
        self._parts = [slice(*ends) for ends in pairwise([0, *accumulate(len(m.centre) for m in own)])]
        self._window_hops, self._lags = max(member.placed.window_hops for member in own), placed.lags
        self._vectors: deque[Array] = deque(maxlen=self._lags[0] + 1)
        self._hops = 0

    def reset(self) -> None:
        self._extractor.reset()
        self._vectors.clear()
        self._hops = 0

    def prepare(self) -> None:
        self._extractor.prepare()

    def push(self, hops: Array, wanted: int) -> list[list[Array]]:
        """Take hops × channels × samples. For each member, give windows × features at the last `wanted`.

        None may be wanted before the members' `warm_hops` have been pushed.
        """
        whole = range(max(0, self._window_hops - 1 - self._hops), len(hops))
        self._hops += len(hops)
        frames = self._extractor.frames(hops if self._mixing is None else self._mixing @ hops, whole)
        spans = []
        for index, vector in zip(whole, self._transform(frames) if whole else (), strict=True):
            self._vectors.append(vector)
            if index >= len(hops) - wanted:
                spans.append(np.array([self._vectors[-1 - lag] for lag in self._lags]))
        return [[span[:, part] for span in spans] for part in self._parts]

    def _transform(self, frames: Array) -> Array:
        try:
            return self._vectors_of(frames)
        except np.linalg.LinAlgError:
            return np.full((len(frames), self._parts[-1].stop), np.nan)


def views_of(members: Sequence[FittedMember], ch_names: Sequence[str]) -> list[View]:
    groups: dict[object, list[int]] = {}
    for place, member in enumerate(members):
        placed = member.placed
        kind = placed.settings.features.joins(member.features)
        alike = (kind, placed.layout, placed.mixing(ch_names).tobytes(), *placed.lags)
        groups.setdefault(place if kind is None else alike, []).append(place)
    return [View(members, places, ch_names) for places in groups.values()]
