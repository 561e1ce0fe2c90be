import subprocess
import sys
from contextlib import closing

import pytest

if sys.platform != "linux":
    pytest.skip("the faults are caused with Linux's signals and limits", allow_module_level=True)

import rtbci
from tests.faults.rig import Rig
from tests.faults.scenarios import FAULTS, resumes, stopped
from tests.faults.tones import tone_model, tone_recording, write_fif


@pytest.fixture(scope="module")
def rig(tmp_path_factory):
    folder = tmp_path_factory.mktemp("faults")
    rtbci.save_model(tone_model(), folder / "tones.rtbci")
    with closing(Rig(folder / "tones.rtbci", folder)) as rig:
        yield rig


def test_killing_the_replay_stops_and_starting_it_again_resumes(rig, tmp_path):
    path = write_fif(tmp_path / "left_raw.fif", tone_recording(["left"], seconds=60))

    def replay():
        rig.amplifier = rig.spawn("rtbci", "replay", path, "--name", rig.name, stderr=subprocess.DEVNULL)

    rig.reading.set()
    replay()
    rig.start_rtbci()
    rig.tell_rtbci("arm")
    resumes(rig, 0.0)
    stop = stopped(rig, rig.kill_amplifier(), "stale")
    replay()
    resumes(rig, stop.at)
    assert rig.ws.next().simulated and "another amplifier" not in "".join(rig.said)
    rig.kill_amplifier()
    rig.rtbci.kill()
    rig.rtbci.wait()


@pytest.mark.parametrize("fault", FAULTS)
def test_fault(rig, fault):
    rig.drive()
    FAULTS[fault](rig)
