"""Keeps every test's traffic on this machine, and shares the fixtures that are slow to make."""

import atexit
import multiprocessing
import os
import random
import shutil
import tempfile
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from tests.ports import LSL_PORT
from tests.support import StillClock

# Each test process, with its children, gets LSL ports and a session of its own, so that neither
# another test nor a real amplifier on this machine is ever found. This must precede any use of LSL.
_HOME = Path(tempfile.mkdtemp(prefix="rtbci-tests-"))
atexit.register(shutil.rmtree, _HOME, ignore_errors=True)
(_HOME / "lsl_api.cfg").write_text(f"""\
[ports]
IPv6 = disable
BasePort = {LSL_PORT}
[multicast]
ResolveScope = machine
MachineAddresses = {{127.0.0.1}}
ListenAddress = 127.0.0.1
[lab]
KnownPeers = {{127.0.0.1}}
SessionID = {_HOME.name}
[log]
level = -3
""")
os.environ.update(
    LSLAPICFG=str(_HOME / "lsl_api.cfg"),
    XDG_CONFIG_HOME=str(_HOME / "config"),
    QT_QPA_PLATFORM="offscreen",
    OPENBLAS_NUM_THREADS="1",
    OMP_NUM_THREADS="1",
)

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=30,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def seeded_chance(monkeypatch):
    """What is new on every run for a user, the order of cues and the simulated noise, repeats in a test."""
    import numpy as np

    random.seed(0)
    seeds, generator = iter(range(10**6, 2**31)), np.random.default_rng
    monkeypatch.setattr(
        np.random, "default_rng", lambda seed=None: generator(next(seeds) if seed is None else seed)
    )


@pytest.fixture
def never_late(monkeypatch):
    """A session on a file or the simulated person loses no decision to a thread that was kept waiting."""
    from rtbci.signals.lsl import now

    start = now()
    monkeypatch.setattr("rtbci.live.session.now", lambda: start)
    monkeypatch.setattr("rtbci.live.session._GOODBYE", 30)
    StillClock(monkeypatch, "rtbci.outputs.worker")


@pytest.fixture
def warm_jobs(monkeypatch):
    """Jobs still get processes of their own, but share the cost of importing what training needs."""
    if "forkserver" in multiprocessing.get_all_start_methods():
        multiprocessing.set_forkserver_preload(["tests.lab.warm_jobs"])
        monkeypatch.setattr("rtbci.lab.children._START", "forkserver")


@pytest.fixture(scope="session")
def data():
    """The folder of public recordings."""
    folder = Path(os.environ.get("RTBCI_DATA", "")).resolve()
    if not (folder / "eegmmidb").is_dir():
        pytest.skip("needs real recordings: set RTBCI_DATA to their folder")
    return folder


@pytest.fixture(scope="session")
def sim_runs():
    """Three simulated calibration runs of a skilled person, the one of the source `sim,skill=1`."""
    from rtbci.sources.person import PersonSettings, simulate_run

    return [simulate_run(PersonSettings(skill=1.0), session, repeats=5) for session in range(3)]


@pytest.fixture(scope="session")
def sim_model(sim_runs):
    """The default recipe, trained on the first two of `sim_runs`."""
    import rtbci

    return rtbci.train(sim_runs[:2])


@pytest.fixture(scope="session")
def sim_model_path(sim_model, tmp_path_factory):
    import rtbci

    path = tmp_path_factory.mktemp("model") / "simulated.rtbci"
    rtbci.save_model(sim_model, path)
    return path
