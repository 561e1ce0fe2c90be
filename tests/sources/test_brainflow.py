"""On BrainFlow's real synthetic and playback boards, which use no network."""

import json
from subprocess import PIPE

import numpy as np
import pytest

from rtbci.signals import lsl
from rtbci.signals.errors import RtbciError
from rtbci.sources.brainflow import board_id, boards
from rtbci.sources.opening import open_source
from tests.sources.stand_ins.files import write_brainflow
from tests.sources.stand_ins.take import MICROVOLTS, NAMES
from tests.support import call, rtbci_process


def test_the_synthetic_board_is_stamped_on_the_lsl_clock(hear):
    before = lsl.now()
    heard = hear("brainflow:synthetic").samples(50)
    assert heard.source.info.ch_names[:8] == NAMES
    assert heard.data.shape[1] == 16
    assert before - 0.01 < heard.times[0] < heard.times[-1] < lsl.now() + 0.01


def test_markers_of_the_board_arrive(hear):
    from brainflow.board_shim import BoardShim, BrainFlowInputParams

    heard = hear("brainflow:-1").samples(1)
    twin = BoardShim(-1, BrainFlowInputParams())
    twin.insert_marker(769)
    assert [marker.label for marker in heard.until(lambda: heard.markers).markers] == ["769"]


def test_a_model_runs_on_the_synthetic_board_under_its_own_names(sim_model, sim_model_path):
    source = f"brainflow:synthetic,channels={','.join(sim_model.ch_names)}"
    flags = ("--model", sim_model_path, "--headless", "--output", "stdout", "--duration", 60)
    with rtbci_process("run", "--source", source, *flags, stdout=PIPE, stderr=PIPE) as process:
        assert any(json.loads(line)["probabilities"] for line in process.stdout)
        process.terminate()
        assert "pkg_resources" not in process.communicate()[1]
        assert process.returncode == 0


def test_a_model_of_other_channels_is_told_what_is_missing(capsys, sim_model_path):
    source = "brainflow:synthetic,channels=O1+O2"
    status, _, err = call(capsys, "run", "--source", source, "--model", sim_model_path, "--headless")
    assert status == 2
    assert "Synthetic lacks channel" in err and "C3" in err


def test_unicorn_marks_invalid_samples_and_counts_losses(tmp_path, hear):
    kept, valid = np.r_[0:20, 23:40, 70:90], np.ones(len(MICROVOLTS))
    valid[5] = 0
    filled = np.r_[0:40, 70:90]
    heard = hear(f"unicorn:playback,{write_brainflow(tmp_path, 'unicorn', kept, valid)},burst=2").samples(
        len(filled)
    )
    valid[20:23] = 0
    np.testing.assert_array_equal(heard.data, np.where(valid[:, None], MICROVOLTS, np.nan)[filled])
    assert (heard.source.info.ch_names, heard.lost, heard.gaps) == (NAMES, 33, [40])


def test_boards_by_name_or_number():
    assert {board_id(name) for name in ("cyton_daisy", "CYTON_DAISY_BOARD", "Cyton-Daisy", "2")} == {2}
    assert board_id("playback_file_board") == board_id("-3") == -3
    assert -2 not in boards().values()


@pytest.mark.parametrize(
    ("address", "message"),
    [
        ("brainflow:synthetik", "Did you mean 'synthetic'"),
        ("brainflow:synthetic,port=1", "Unknown key 'port'"),
        ("brainflow:playback", "master_board"),
        ("brainflow:playback,file={0}/absent.csv,master_board=cyton", "no BrainFlow recording"),
        ("brainflow:cyton,serial_port={0}/absent", "cannot open the Cyton board"),
        ("brainflow:playback,file={1},master_board=ganglion", "all 4 names"),
        ("brainflow:playback,file={1},master_board=emotibit", "no EEG channels"),
        ("cyton", "serial_port=COM3"),
    ],
)
def test_mistakes(tmp_path, address, message):
    (tmp_path / "empty.csv").touch()
    with pytest.raises(RtbciError, match=message):
        open_source(address.format(tmp_path, tmp_path / "empty.csv"))
