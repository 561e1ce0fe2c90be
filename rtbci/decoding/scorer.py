"""The costly half of the decoder: from samples to the members' raw scores."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from rtbci.decoding.frontend import FrontEnd
from rtbci.decoding.member import FittedMember, RunningMember
from rtbci.features.base import Layout
from rtbci.signals.stream import Array, StreamInfo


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

    def __init__(self, members: Sequence[FittedMember], layout: Layout, stream: StreamInfo) -> None:
        self._front = FrontEnd(stream, layout)
        self._members = [RunningMember(member, layout.ch_names) for member in members]
        self._warm_hops = max(member.placed.warm_hops for member in members)
        self._clean_hops = 0

    def reset(self) -> None:
        self._front.reset()
        for member in self._members:
            member.reset()
        self._clean_hops = 0

    def push(self, samples: Array) -> Iterator[Score]:
        for sample, data, problem in self._front.push(samples):
            if problem:
                self._start_afresh()
                yield Score(sample, None, problem)
                continue
            self._clean_hops += 1
            for member in self._members:
                member.push(data)
            if self._clean_hops < self._warm_hops:
                yield Score(sample, None)
            else:
                estimates = np.array([member.estimate() for member in self._members])
                distance = math.prod(member.distance() for member in self._members) ** (1 / len(estimates))
                yield Score(sample, estimates, "", distance)

    def _start_afresh(self) -> None:
        if self._clean_hops:
            for member in self._members:
                member.start_window()
        self._clean_hops = 0
