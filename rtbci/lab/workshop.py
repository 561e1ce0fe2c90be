"""The operator's slow jobs, one after another, and what becomes of their results."""

import logging
from collections import deque
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from rtbci.lab import works
from rtbci.lab.jobs import Job, JobState, Work
from rtbci.lab.seat import Seat
from rtbci.lab.works import Order, Trained
from rtbci.signals.errors import RtbciError

log = logging.getLogger(__name__)


class Workshop:
    def __init__(self, seat: Seat) -> None:
        self.report: Path | None = None
        """The last one that was asked for."""
        self.pooling = ""
        """What the last order would have mixed, if it waits for the operator's yes."""
        self.done = 0
        """Counts the finished jobs."""
        self._seat = seat
        self._waiting: deque[tuple[str, Work, Callable[[Any], object]]] = deque()
        self._job: Job | None = None

    @property
    def state(self) -> JobState | None:
        return self._job.state if self._job else JobState(self._waiting[0][0]) if self._waiting else None

    def start(self, title: str, work: Work, then: Callable[[Any], object]) -> None:
        """`then` gets the result. Asking twice for the same job, as a double click does, starts one."""
        if title not in (waiting[0] for waiting in self._waiting):
            self._waiting.append((title, work, then))

    def train(self, order: Order, path: Path) -> None:
        def use(trained: Trained) -> None:
            self.pooling = trained.pooling
            for note in trained.notes:
                log.warning("%s", note)
            if not trained.pooling:
                self._use(path)

        seat, self.pooling = self._seat, ""
        self.start("Training", partial(works.make_model, order, seat.person, seat.left_out, path), use)

    def update_model(self, path: Path) -> None:
        """Add today's check to the model, and save that as a new one."""
        check = self._seat.today.check
        if check is None:
            raise RtbciError("The model is updated from today's check, and there is none. Run one first.")
        work = partial(works.update_model, self._seat.needed_model(), check, path)
        self.start("Updating the model", work, lambda _: self._use(path))

    def write_report(self, model: Path | None, path: Path) -> None:
        """Of a stored model, or else of the one in use."""

        def show(_: None) -> None:
            self.report = path
            log.info("Report saved in %s.", path)

        self.report, seat = None, self._seat
        work = partial(works.make_report, model or seat.needed_model(), seat.person, path)
        self.start("Writing the report", work, show)

    def export(self, root: Path) -> None:
        if not (person := self._seat.person) or not person.code:
            raise RtbciError("BIDS names its files by a person's code. Choose a person first.")
        self.start(
            "Exporting",
            partial(works.export_person, person, root),
            lambda count: log.info("Exported %d recordings of %s as BIDS, to %s.", count, person.code, root),
        )

    def cancel(self) -> None:
        job, self._job, self.pooling = self._job, None, ""
        self._waiting.clear()
        if job:
            job.cancel()

    def advance(self) -> None:
        if not self._waiting:
            return
        title, work, then = self._waiting[0]
        over = True
        try:
            job = self._job = self._job or Job(title, work)
            over = job.poll()
        finally:
            if over:
                self._job, self.done = None, self.done + 1
                self._waiting.popleft()
        if over:
            then(job.result)

    def _use(self, path: Path) -> None:
        log.info("Model saved in %s.", path)
        self._seat.open_model(path)
