"""A live stream's time: its losses, pauses and true rate, put into its chunks and told to the operator."""

import logging
import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from rtbci.signals.stream import MAX_BURST, Array, Chunk, Marker, StreamInfo
from rtbci.signals.stream_time import FILLABLE, StreamTime, rates_differ
from rtbci.sources.stamps import Skips

log = logging.getLogger(__name__)

_SILENCE = 2.0
_REPEAT = 10.0
"""Seconds before a warning of one kind is given again."""
_PAUSES_BEFORE_ADVICE = 5
_RECURRING = 1.0
"""Gaps that come closer than this leave no window to decode."""


class Timekeeper:
    """Has no clock: each call is told the time."""

    def __init__(self, info: StreamInfo, now: float) -> None:
        self._info = info
        sfreq = info.sfreq * info.speed
        self._time, self._skips = StreamTime(sfreq, info.burst), Skips(sfreq)
        self._arrivals = StreamTime(sfreq, info.burst)
        """Stamps that are counted keep the declared rate whatever happens. Only arrivals give them away."""
        self._heard = self._timely = now
        self._count = self._lost = self._bursts = 0
        self._gaps = (-math.inf, -math.inf)
        self._warned: dict[str, float] = {}

    def silence(self, now: float) -> float:
        """Note that nothing has come, and return for how many seconds."""
        if now - self._heard > max(_SILENCE, 1.5 * self._info.burst) and "silence" not in self._warned:
            self._warn("silence", now, f"{self._info.name} sends no samples. Check that it is streaming.")
        return now - self._heard

    def chunks(
        self,
        data: Array,
        times: Array,
        raw: Array,
        missing: Array | None,
        markers: tuple[Marker, ...],
        arrival: float,
    ) -> Iterator[Chunk]:
        """Take channels × samples, with the number that is known to be `missing` before each (NaN: some).

        `times` are on our clock, and `raw` as the sender stamped them.
        """
        self._watch_delivery(arrival, float(times[-1]))
        skipped = self._skips(raw)
        if (missing := skipped if missing is None else missing) is None:
            yield self._chunk(data, times, markers, arrival)
            return
        gaps = ~(missing <= FILLABLE * self._info.sfreq)
        for start, stop in pairwise([0, *np.flatnonzero(gaps[1:]) + 1, len(times)]):
            counts = np.nan_to_num(missing[start:stop]).astype(int)
            lost = int(counts.sum())
            if gaps[start]:
                for judge in (self._time, self._arrivals):
                    judge.skip(int(counts[0]))
                counts[0] = 0
            part = _with_places_kept(data[:, start:stop], times[start:stop], counts, self._time.sfreq)
            yield self._chunk(*part, markers, arrival, bool(gaps[start]), lost)
            markers = ()

    def _chunk(
        self,
        data: Array,
        times: Array,
        markers: tuple[Marker, ...],
        arrival: float,
        gap: bool = False,
        lost: int = 0,
    ) -> Chunk:
        verdict, info = self._time.hear(len(times), float(times[-1])), self._info
        arriving = self._arrivals.hear(len(times), arrival).state == "fresh" or not self._skips.exact
        judge = self._arrivals if self._skips.exact and not self._time.wrong_rate else self._time
        true_rate = judge.rate / info.speed if judge.wrong_rate else None
        gap, lost = gap or verdict.state == "lost", lost + verdict.lost
        self._count, self._lost = self._count + len(times), self._lost + lost
        if gap:
            self._gaps = self._gaps[1], arrival
        if true_rate is not None:
            self._warn("rate", arrival, rates_differ(info.name, info.sfreq, true_rate))
        elif lost:
            share = self._lost / (self._count + self._lost)
            so_far = f"{self._lost} so far ({self._lost / info.sfreq:.2f} s, {share:.1%})"
            self._warn("loss", arrival, f"{info.name} has lost samples: {so_far}. Check its link.")
        recurring = self._gaps[1] - self._gaps[0] < _RECURRING and arrival - self._gaps[1] < _RECURRING
        behind = verdict.state == "paused" or recurring or not arriving
        return Chunk(info, data, times, markers, gap, lost, behind, true_rate)

    def _watch_delivery(self, arrival: float, newest: float) -> None:
        """Say why a stream whose samples all arrive is `stale` so often."""
        name, burst, pause = self._info.name, self._info.burst, arrival - self._heard
        self._heard = arrival
        self._warned.pop("silence", None)
        self._bursts = self._bursts + 1 if pause > burst else self._bursts if pause < burst / 10 else 0
        if self._bursts == _PAUSES_BEFORE_ADVICE and "bursts" not in self._warned:
            advice = f"Make it send smaller blocks, or tolerate up to {MAX_BURST:g} s with ',burst=SECONDS'."
            words = (
                f"{name} delivers in bursts, the last after {pause:.2f} s; more than {burst:g} s means stop."
            )
            self._warn("bursts", arrival, f"{words} {advice}")
        if arrival - newest <= burst or pause > burst:
            self._timely = arrival
        elif arrival - self._timely > _SILENCE and not self._arrivals.wrong_rate:
            advice = "Mend the sender, or if its stamps are on a clock of its own, add ',stamps=ignore'."
            words = f"The samples of {name} arrive {arrival - newest:.2f} s late, too late to act on."
            self._warn("late", arrival, f"{words} {advice}")

    def _warn(self, kind: str, now: float, words: str) -> None:
        if now - self._warned.get(kind, -math.inf) >= _REPEAT:
            self._warned[kind] = now
            log.warning("%s", words)


def _with_places_kept(data: Array, times: Array, missing: Array, sfreq: float) -> tuple[Array, Array]:
    """Put NaN where samples are `missing`, which the decoder fills in if they are few."""
    if not missing.any():
        return data, times
    places = np.cumsum(missing + 1) - 1
    whole = np.full((len(data), places[-1] + 1), np.nan, data.dtype)
    whole[:, places] = data
    ahead = np.repeat(places, missing + 1) - np.arange(places[-1] + 1)
    return whole, np.repeat(times, missing + 1) - ahead / sfreq
