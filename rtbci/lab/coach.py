"""Trains on a calibration after each of its runs: for feedback, and to tell when more has stopped helping."""

import logging
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from rtbci.decoding.model import Model
from rtbci.lab.jobs import Job
from rtbci.lab.works import quick_model
from rtbci.signals.errors import RtbciError

log = logging.getLogger(__name__)

_GAIN = 0.02
"""In balanced accuracy. Less than this, over two runs, is not worth the person's patience."""
_RUNS = 2


def levelled_off(accuracies: Sequence[float]) -> bool:
    """Whether the last two runs have added nothing to the best before them."""
    return len(accuracies) > _RUNS and max(accuracies[-_RUNS:]) < max(accuracies[:-_RUNS]) + _GAIN


class Coach:
    def __init__(self, paths: Sequence[Path], run: int) -> None:
        self.model: Model | None = None
        self.accuracies: list[float] = []
        self._paths, self._run = paths, run
        self._job: Job | None = None

    @property
    def words(self) -> str:
        if not self.accuracies:
            return ""
        curve = f"Balanced accuracy after each run: {', '.join(f'{value:.0%}' for value in self.accuracies)}."
        enough = " More trials have stopped helping: you can end the calibration here."
        return curve + enough * levelled_off(self.accuracies)

    def advance(self, run: int, without: Sequence[str]) -> None:
        """`run` is the one that the calibration is in, counting its break as its start."""
        if run != self._run and self._job is None:
            self._run, self._job = run, Job("Training", partial(quick_model, self._paths, without))
        job, self._job = self._job, None
        try:
            if job is None or not job.poll():
                self._job = job
                return
        except RtbciError as error:
            log.info("The runs so far give no model yet. %s", error)
            return
        self.model = job.result
        if (accuracy := job.result.figures["balanced_accuracy"]) is not None:
            self.accuracies.append(accuracy)
            log.info("%s", self.words)

    def close(self) -> None:
        if self._job:
            self._job.cancel()
