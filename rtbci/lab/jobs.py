"""Slow work in a process of its own, where it can neither delay a command nor resist being cancelled."""

from collections.abc import Callable
from dataclasses import dataclass
from multiprocessing.connection import Connection
from typing import Any

from rtbci.lab.children import Child
from rtbci.signals.errors import RtbciError
from rtbci.signals.system import lower_priority
from rtbci.training.goal import Progress

Work = Callable[[Progress], Any]
"""It is sent to the other process, so it is a module's function or a `partial` of one."""


@dataclass(frozen=True)
class JobState:
    title: str
    share: float = 0.0
    doing: str = "starting"


class Job:
    def __init__(self, title: str, work: Work) -> None:
        self.state = JobState(title)
        self.result: Any = None
        self._child = Child(_work, work)

    def poll(self) -> bool:
        """Take in the progress, and say whether the result is there. Raises what the work raised."""
        connection, title = self._child.connection, self.state.title
        try:
            while connection.poll():
                kind, *content = connection.recv()
                if kind == "progress":
                    self.state = JobState(title, *content)
                    continue
                self._child.end()
                if kind == "error":
                    raise content[0]
                (self.result,) = content
                return True
        except (EOFError, OSError):
            status = self._child.end(1.0)
            raise RtbciError(
                f"{title} ended unexpectedly (status {status}). Is there enough memory?"
            ) from None
        return False

    def cancel(self) -> None:
        self._child.end()


def _work(connection: Connection, work: Work) -> None:
    lower_priority()
    try:
        connection.send(("result", work(lambda share, doing: connection.send(("progress", share, doing)))))
    except RtbciError as error:
        connection.send(("error", error))
    except Exception as error:  # the operator has no terminal in which to read a traceback
        connection.send(("error", RtbciError(f"Internal fault in a job: {error!r}.")))
