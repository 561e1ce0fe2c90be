"""Trials that were cut from a recording, or whole runs, set end to end."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate

import numpy as np

from rtbci.recordings.contents import Contents
from rtbci.signals.recording import Event


def join_trials(
    contents: Contents, lengths: Sequence[int], classes: Sequence[str] | None, cue: float
) -> Contents:
    """Put joints between the trials. A class lasts from `cue` seconds into its trial to the end of that."""
    edges, sfreq = [0, *accumulate(lengths)], contents.sfreq
    marks = [Event(start / sfreq + cue, 0.0, name) for start, name in zip(edges, classes or (), strict=False)]
    events = []
    for event in (*contents.events, *marks):
        trial = bisect_right(edges, event.onset * sfreq + 0.5)
        if 0 < trial < len(edges) and event.label:
            left = max(0.0, edges[trial] / sfreq - event.onset)
            stated = event.duration if event.duration * sfreq > 1.5 else left
            events.append(replace(event, duration=min(stated, left)))
    what = f"{contents.format}, {len(lengths)} cut trials"
    return replace(contents, format=what, events=tuple(events), joints=tuple(edges[1:-1]))


def join_runs(runs: Sequence[Contents]) -> Contents:
    first = runs[0]
    if any(run.sfreq != first.sfreq or len(run.channels) != len(first.channels) for run in runs):
        raise ValueError("its runs differ in rate or channels")
    placed = list(zip(accumulate((run.n_samples for run in runs), initial=0), runs, strict=False))
    return Contents.held(
        first.format,
        first.sfreq,
        first.channels,
        np.hstack([run.fetch(list(range(len(run.channels))), 0, run.n_samples) for run in runs]),
        events=tuple(replace(e, onset=e.onset + at / run.sfreq) for at, run in placed for e in run.events),
        joints=tuple(at + joint for at, run in placed for joint in (0, *run.joints)),
    )
