"""Work that a second thread does meanwhile. It shares the memory, as another process could not."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Generic, TypeVar

T = TypeVar("T")


class Backlog(Generic[T]):
    """Leaving its `with` drops the jobs that have not begun."""

    def __init__(self) -> None:
        self._thread = ThreadPoolExecutor(1)
        self._jobs: list[tuple[Callable[[], T], Future[T]]] = []

    def __enter__(self) -> "Backlog[T]":
        return self

    def __exit__(self, *error: object) -> None:
        self._thread.shutdown(cancel_futures=True)

    def add(self, job: Callable[[], T]) -> None:
        self._jobs.append((job, self._thread.submit(job)))

    def finish(self) -> list[T]:
        """The results in order. The caller joins in, from the last job backwards."""
        return [job() if future.cancel() else future.result() for job, future in reversed(self._jobs)][::-1]
