"""Training in a process of its own, where it can neither delay a command nor resist being cancelled."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from multiprocessing.connection import Connection
from pathlib import Path

from rtbci.decoding.model_file import save_model
from rtbci.decoding.recipe import load_recipe
from rtbci.lab.children import Child
from rtbci.recordings.reading import read_recording
from rtbci.signals.errors import RtbciError
from rtbci.signals.recording import Recording

Progress = Callable[[float, str], None]
_POLITE = 10


@dataclass(frozen=True)
class Order:
    """What to train on, and how."""

    files: tuple[Path, ...]
    recipe: str
    labels: str | None = None
    false_per_minute: float = 1.0

    def read(self) -> list[Recording]:
        return [read_recording(file, self.labels) for file in self.files]


@dataclass(frozen=True)
class JobState:
    share: float
    doing: str


Work = Callable[[Order, Path, Progress], list[str]]
"""Makes a file from an order, and returns what the readers had to say."""


class Job:
    def __init__(self, work: Work, order: Order, path: Path) -> None:
        self.work, self.order, self.path = work, order, path
        self.state = JobState(0.0, "starting")
        self.notes: list[str] = []
        self._child = Child(_work, work, order, path)

    def poll(self) -> bool:
        """Take in the progress, and say whether the file is there. Raises what the work raised."""
        connection = self._child.connection
        try:
            while connection.poll():
                message = connection.recv()
                if isinstance(message, JobState):
                    self.state = message
                    continue
                self._child.end()
                if isinstance(message, RtbciError):
                    raise message
                self.notes = message
                return True
        except (EOFError, OSError):
            status = self._child.end(1.0)
            raise RtbciError(
                f"Training ended unexpectedly (status {status}). Is there enough memory?"
            ) from None
        return False

    def cancel(self) -> None:
        self._child.end()


def make_model(order: Order, path: Path, progress: Progress) -> list[str]:
    from rtbci.training.fitting import train

    recipe = load_recipe(order.recipe)
    recordings = order.read()
    save_model(train(recordings, recipe, order.false_per_minute, progress), path)
    return [note for recording in recordings for note in recording.notes]


def make_report(order: Order, path: Path, progress: Progress) -> list[str]:
    from rtbci.training.evaluation import cross_validate
    from rtbci.training.report import write_report

    recordings = order.read()
    # One worker, which is this process: cancelling would orphan any others, and the loop needs a core.
    found = cross_validate(
        recordings, [load_recipe(order.recipe)], order.false_per_minute, progress, workers=1
    )
    progress(1.0, "drawing")
    write_report(path, recordings, found)
    return []


def _work(connection: Connection, work: Work, order: Order, path: Path) -> None:
    if hasattr(os, "nice"):
        os.nice(_POLITE)
    try:
        connection.send(work(order, path, lambda share, doing: connection.send(JobState(share, doing))))
    except RtbciError as error:
        connection.send(error)
    except Exception as error:  # the operator has no terminal in which to read a traceback
        connection.send(RtbciError(f"Internal fault in training: {error!r}."))
