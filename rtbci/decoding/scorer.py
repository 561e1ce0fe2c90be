"""The costly half of the decoder: from samples to the members' raw scores."""

import math
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from rtbci.decoding.frontend import FrontEnd, Hop
from rtbci.decoding.member import FittedMember, known_to
from rtbci.decoding.panel import Learnt, Panel
from rtbci.decoding.views import views_of
from rtbci.features.base import Layout
from rtbci.signals.stream import Array, StreamInfo

Mapper = Callable[..., Iterator[list[list[Array]]]]
"""`map`, or that of a pool of threads: the views are independent."""

NO_NUMBER = "the model's estimate is not a number"
UNLEARNT = 32
"""A fault is found some time after it began, so what was learnt in this many hops before is taken back."""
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
    after_fault: bool = False
    """It is the first estimate since bad signal."""
    new_gain: bool = False
    """The gain changed a few seconds ago."""
    from_training: float = 0.0
    """As `distance`, but from the features of training alone."""


class Seen(NamedTuple):
    """One hop's features, which no classifier or adaptation has touched."""

    sample: int
    spans: Sequence[Array] = ()
    """For each member, windows × features; none on bad signal and while warming up."""
    problem: str = ""
    spoilt: bool = False


class Scorer:
    """After bad signal it starts afresh, and scores again after one clean window."""

    def __init__(
        self, members: Sequence[FittedMember], layout: Layout, stream: StreamInfo, each: Mapper = map
    ) -> None:
        self._each, self._layout = each, layout
        self._known = known_to(members)
        self._front = FrontEnd(stream, layout, self._known)
        self._panel = Panel(members)
        self._views = views_of(members, layout.ch_names)
        self._order = np.argsort([place for view in self._views for place in view.places]).tolist()
        self._warm_hops = max(member.placed.warm_hops for member in members)
        self._before: deque[Learnt] = deque(maxlen=UNLEARNT)
        self.reset()

    def reset(self) -> None:
        self._front.reset()
        for view in self._views:
            view.reset()
        self._learnt, self._clean_hops, self._after_fault = self._panel.untaught, 0, False
        self._before.clear()

    def empty_window(self, stream: StreamInfo | None = None) -> None:
        """Forget the signal, but not what is usual for it. It may go on as another `stream`."""
        if stream is not None:
            self._front = FrontEnd(stream, self._layout, self._known)
        self._front.reset()
        self._start_afresh()

    def prepare(self) -> None:
        self._front.prepare()
        for view in self._views:
            view.prepare()

    def push(self, samples: Array) -> Iterator[Score]:
        return map(self.score, self.see(samples))

    def see(self, samples: Array) -> Iterator[Seen]:
        """The costly part of `push`. Members that differ only in their classifiers can share it."""
        return self.see_hops(self._front.push(samples))

    def see_hops(self, hops: Iterable[Hop]) -> Iterator[Seen]:
        """As `see`, for hops that have passed a front end already."""
        clean: list[Hop] = []
        for hop in hops:
            spoilt = hop.problem or hop.settling
            if spoilt or len(clean) == _BATCH:
                yield from self._features(clean)
                clean = []
            if spoilt:
                self._start_afresh()
                yield Seen(hop.sample, (), hop.problem, spoilt=True)
            else:
                clean.append(hop)
        yield from self._features(clean)

    def _features(self, clean: list[Hop]) -> Iterator[Seen]:
        if not clean:
            return
        warming = max(0, self._warm_hops - 1 - self._clean_hops)
        self._clean_hops += len(clean)
        signal, scored = np.array([hop.data for hop in clean]), clean[warming:]
        by_view = self._each(lambda view: view.push(signal, len(scored)), self._views)
        found = [spans for own in by_view for spans in own]
        by_member = [found[index] for index in self._order]
        for hop in clean[:warming]:
            yield Seen(hop.sample)
        for hop, *spans in zip(scored, *by_member, strict=True):
            yield Seen(hop.sample, spans)

    def score(self, seen: Seen) -> Score:
        if seen.spoilt:
            self._unlearn()
        if not seen.spans:
            return Score(seen.sample, None, seen.problem)
        self._before.append(self._learnt)
        with np.errstate(invalid="ignore"):
            scores, distance, from_training, self._learnt = self._panel.score(seen.spans, self._learnt)
        if not math.isfinite(sum(scores.ravel().tolist(), distance)):
            self._unlearn()
            return Score(seen.sample, None, NO_NUMBER)
        after_fault, self._after_fault = self._after_fault, False
        return Score(
            seen.sample, scores, "", distance, after_fault, self._learnt.gain.changing, from_training
        )

    def _unlearn(self) -> None:
        if self._before:
            self._learnt, self._after_fault = self._before[0], True
            self._before.clear()

    def _start_afresh(self) -> None:
        if self._clean_hops:
            for view in self._views:
                view.reset()
        self._clean_hops = 0
