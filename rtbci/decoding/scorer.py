"""The costly half of the decoder: from samples to the members' raw scores."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from rtbci.decoding.frontend import FrontEnd, Hop
from rtbci.decoding.member import FittedMember, RunningMember
from rtbci.features.base import Layout
from rtbci.signals.stream import Array, StreamInfo

Mapper = Callable[..., Iterator[list[tuple[Array, float]]]]
"""`map`, or that of a pool of threads: the members are independent."""

_BATCH = 32
"""Hops that arrive together, as from a file, share the overhead of their features in such groups."""


class Score(NamedTuple):
    """One hop's raw estimate."""

    sample: int
    log_probabilities: Array | None
    """Members × classes; None on bad signal and while warming up."""
    problem: str = ""
    distance: float = 0.0
    """From the features that the members are used to; the geometric mean over members."""


class Scorer:
    """After bad signal it starts afresh, and scores again after one clean window."""

    def __init__(
        self, members: Sequence[FittedMember], layout: Layout, stream: StreamInfo, each: Mapper = map
    ) -> None:
        self._each, self._layout = each, layout
        self._front = FrontEnd(stream, layout)
        self._members = [RunningMember(member, layout.ch_names) for member in members]
        self._warm_hops = max(member.placed.warm_hops for member in members)
        self._clean_hops = 0

    def reset(self) -> None:
        self._front.reset()
        for member in self._members:
            member.reset()
        self._clean_hops = 0

    def empty_window(self, stream: StreamInfo | None = None) -> None:
        """Forget the signal, but not what is usual for it. It may go on as another `stream`."""
        if stream is not None:
            self._front = FrontEnd(stream, self._layout)
        self._front.reset()
        self._start_afresh()

    def push(self, samples: Array) -> Iterator[Score]:
        clean: list[Hop] = []
        for hop in self._front.push(samples):
            if hop.problem or len(clean) == _BATCH:
                yield from self._score(clean)
                clean = []
            if hop.problem:
                self._start_afresh()
                yield Score(hop.sample, None, hop.problem)
            else:
                clean.append(hop)
        yield from self._score(clean)

    def _score(self, clean: list[Hop]) -> Iterator[Score]:
        if not clean:
            return
        warming = max(0, self._warm_hops - 1 - self._clean_hops)
        self._clean_hops += len(clean)
        signal, scored = [hop.data for hop in clean], clean[warming:]
        by_member = list(self._each(lambda member: member.push(signal, len(scored)), self._members))
        for hop in clean[:warming]:
            yield Score(hop.sample, None)
        for hop, *results in zip(scored, *by_member, strict=True):
            estimates, distances = zip(*results, strict=True)
            yield Score(hop.sample, np.array(estimates), "", math.prod(distances) ** (1 / len(results)))

    def _start_afresh(self) -> None:
        if self._clean_hops:
            for member in self._members:
                member.start_window()
        self._clean_hops = 0
