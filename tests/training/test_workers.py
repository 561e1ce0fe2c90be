import multiprocessing
import os
import pickle
import threading

import numpy as np
import pytest

from rtbci.signals.errors import RtbciError
from rtbci.training.workers import portable, run_jobs
from tests.training.cases import noise_run


def own_pid(tell):
    tell(1.0)
    return os.getpid()


def endless(tell):
    tell(0.5)
    threading.Event().wait()


def refuse(tell):
    raise RtbciError("refused")


def die(tell):
    os._exit(9)


def test_a_portable_recording_pickles_and_reads_the_same(tmp_path):
    run = noise_run(["left"] * 8).crop(100, 3000)
    copy = pickle.loads(pickle.dumps(portable(run, tmp_path / "samples")))
    assert np.array_equal(copy.read(7, 2000), run.read(7, 2000))
    assert copy.events == run.events


def test_one_worker_stays_in_this_process():
    told = []
    assert run_jobs([own_pid] * 2, 1, told.append) == [os.getpid()] * 2
    assert told == [0.5, 1.0]


@pytest.mark.parametrize(("job", "message"), [(refuse, "refused"), (die, "worker process ended")])
def test_a_failure_ends_the_other_jobs(job, message):
    with pytest.raises(RtbciError, match=message):
        run_jobs([endless, job], 2, lambda share: None)
    assert not multiprocessing.active_children()


def test_an_interruption_during_progress_ends_the_workers():
    def interrupt(share):
        if share:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run_jobs([endless] * 3, 2, interrupt)
    assert not multiprocessing.active_children()
