"""Trying a model on recordings: decoding them, and giving orders to a person made of them."""

import tempfile
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from threadpoolctl import threadpool_limits

from rtbci.control.evidence import OperatingPoint
from rtbci.decoding.decoder import decode
from rtbci.decoding.model import Model
from rtbci.driving.command_test import Tally, give_orders, share_orders
from rtbci.driving.recorded_loop import RecordedLoop
from rtbci.recordings.recorded_person import playable
from rtbci.signals.recording import Recording
from rtbci.training.figures import Track, make_track
from rtbci.training.workers import Tell, portable, run_jobs, usable_cores

_SITTING = 30
"""Orders that one decoder gets in a row."""
_SEEDS_APART = 100
"""From one sitting to the next. The seeds between are those of other folds."""
_ORDER_SECONDS = 20.0
_WORTH_SHARING = 200.0
"""Seconds of signal for each process. Less is decoded by the time that a process has started."""


@dataclass(frozen=True)
class Fold:
    """What one model did on the recordings that it had not seen."""

    classes: tuple[str, ...]
    operating_point: OperatingPoint
    hop_seconds: float
    tracks: tuple[Track, ...]
    notes: tuple[str, ...]
    switch: tuple[str, ...] = ()
    tally: Tally = field(default_factory=Tally)


def try_model(
    recordings: Sequence[Recording], model: Model, orders: int, seed: int, tell: Tell, workers: int | None = 1
) -> Fold:
    """`workers` is the most processes, or None for one a core."""
    (wanted,) = share_orders([model], [playable(recordings)], orders)
    sittings = [wanted[first : first + _SITTING] for first in range(0, len(wanted), _SITTING)]
    seconds = len(wanted) * _ORDER_SECONDS + sum(recording.duration for recording in recordings)
    workers = workers or min(usable_cores(), int(seconds / _WORTH_SHARING))
    workers = min(workers, len(sittings) + len(recordings))
    with ExitStack() as stack:
        if workers > 1:
            folder = stack.enter_context(tempfile.TemporaryDirectory(prefix="rtbci-"))
            recordings = [portable(run, Path(folder, str(place))) for place, run in enumerate(recordings)]
        jobs: list[partial[Any]] = [
            partial(_sit, recordings, model, own, seed + place * _SEEDS_APART)
            for place, own in enumerate(sittings)
        ]
        done = run_jobs([*jobs, *(partial(_track, run, model) for run in recordings)], workers, tell)
    tally, tracks = sum(done[: len(sittings)], Tally()), tuple(done[len(sittings) :])
    return Fold(
        model.classes, model.operating_point, model.hop_seconds, tracks, model.notes, model.switch, tally
    )


def _sit(recordings: Sequence[Recording], model: Model, orders: list[str], seed: int, tell: Tell) -> Tally:
    with threadpool_limits(1):
        tally = give_orders(RecordedLoop(recordings, model, seed), orders, model.switch, seed, tell)
    tell(1.0)
    return tally


def _track(recording: Recording, model: Model, tell: Tell) -> Track:
    with threadpool_limits(1):
        track = make_track(recording, decode(recording, model), model.classes)
    tell(1.0)
    return track
