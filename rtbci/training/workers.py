"""Running jobs on recordings in other processes, with progress.

The processes are spawned on every system: forking is unsafe beside the threads of Qt, LSL and torch.
"""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_EXCEPTION, BrokenExecutor, ProcessPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from rtbci.signals.errors import RtbciError
from rtbci.signals.recording import Recording
from rtbci.signals.stream import SAMPLE_TYPE, Array

T = TypeVar("T")
Tell = Callable[[float], None]
"""Told the share of some work that is done."""

_MOST_WORKERS = 5
"""Each holds a training in memory."""
_shares: Any = None
"""In a worker, the array through which jobs tell the parent how far they are."""


def usable_cores() -> int:
    if multiprocessing.current_process().daemon:  # such a process may start no others
        return 1
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, _MOST_WORKERS)


def portable(recording: Recording, path: Path) -> Recording:
    """The recording with its samples in the file `path`, so that another process can be handed it."""
    try:
        with path.open("wb") as file:
            for block in recording.blocks(0, recording.n_samples):
                file.write(block.T.tobytes())
    except OSError as error:
        raise RtbciError(
            f"Cannot write a working copy of {recording.info.name} in {path.parent}: {error.strerror}. "
            "Free some space, or set TMPDIR to another folder."
        ) from error
    return replace(recording, fetch=partial(_read_samples, path, len(recording.ch_names)))


def run_jobs(jobs: Sequence[Callable[[Tell], T]], workers: int, tell: Tell) -> list[T]:
    """The jobs' results, in order. With several workers, jobs and results must pickle."""
    if workers <= 1:
        return [
            job(partial(lambda done, share: tell((done + share) / len(jobs)), index))
            for index, job in enumerate(jobs)
        ]
    context = multiprocessing.get_context("spawn")
    shares = context.RawArray("d", len(jobs))
    watched, lifeline = context.Pipe(duplex=False)
    pool = ProcessPoolExecutor(workers, context, _start_worker, (shares, watched))
    # The lifeline closes first, so that an error or Ctrl-C does not wait for the jobs under way.
    with watched, pool, lifeline:
        try:
            with _interruption_held():
                futures = [pool.submit(_run_job, job, index) for index, job in enumerate(jobs)]
            # The pool misses the death of the worker that it started last, until something wakes it.
            pool.submit(int)
            pending = set(futures)
            while pending:
                done, pending = wait(pending, timeout=0.25, return_when=FIRST_EXCEPTION)
                for future in done:
                    future.result()
                tell(sum(shares) / len(jobs))
        except BrokenExecutor as error:
            raise RtbciError(
                "A worker process ended before its work was done, most likely for lack of memory. "
                "Close other programs, or evaluate fewer recordings at once."
            ) from error
        pool.shutdown()
        return [future.result() for future in futures]


@contextmanager
def _interruption_held() -> Iterator[None]:
    """Workers inherit this, so that Ctrl-C while they start up gives no traceback. Windows lacks it."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _read_samples(path: Path, n_channels: int, start: int, stop: int) -> Array:
    offset = start * n_channels * np.dtype(SAMPLE_TYPE).itemsize
    samples = np.fromfile(path, SAMPLE_TYPE, (stop - start) * n_channels, offset=offset)
    return np.ascontiguousarray(samples.reshape(-1, n_channels).T)


def _start_worker(shares: Any, lifeline: Connection) -> None:
    global _shares
    _shares = shares
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with, args=(lifeline,), daemon=True).start()


def _end_with(lifeline: Connection) -> None:
    """End this worker when the parent gives up or dies."""
    try:
        lifeline.poll(None)
    finally:
        os._exit(1)


def _run_job(job: Callable[[Tell], T], index: int) -> T:
    return job(partial(_shares.__setitem__, index))
