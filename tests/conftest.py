"""Keeps every test's traffic on this machine, and shares the fixtures that are slow to make."""

import atexit
import os
import shutil
import tempfile
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

# Each test process, with its children, gets LSL ports and a session of its own, so that neither
# another test nor a real amplifier on this machine is ever found. This must precede any use of LSL.
_HOME = Path(tempfile.mkdtemp(prefix="rtbci-tests-"))
atexit.register(shutil.rmtree, _HOME, ignore_errors=True)
(_HOME / "lsl_api.cfg").write_text(f"""\
[ports]
IPv6 = disable
BasePort = {17000 + os.getpid() % 400 * 32}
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
