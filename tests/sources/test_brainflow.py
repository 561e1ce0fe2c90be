"""On BrainFlow's real drivers: its synthetic and playback boards, and those of simulated devices."""

import json
import os
from subprocess import PIPE
from unittest.mock import Mock

import numpy as np
import pytest

from rtbci.signals import lsl
from rtbci.signals.errors import RtbciError
from rtbci.sources.brainflow import board_id, boards, eeg_boards
from rtbci.sources.brainflow_quirks import _QUIRKS, quirks_of
from rtbci.sources.controls import measuring
from rtbci.sources.impedances import Meter
from rtbci.sources.opening import open_source
from tests.sources.stand_ins.boards import CYTON_STEP, Crown, Cyton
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


@pytest.mark.skipif(os.name != "posix", reason="needs pseudo-terminals")
def test_a_cyton_with_daisy_counts_losses_whichever_half_of_a_sample_is_lost(keep, hear):
    board = keep(Cyton())
    heard = hear(f"cyton-daisy,serial_port={board.port},burst=2")
    dropped = [40, 101, 300, 301, 400, 402, 555]
    board.send(np.delete(np.arange(600), dropped))
    expected = np.repeat(np.arange(600.0).reshape(-1, 2)[:, ::-1], 8, axis=1) * CYTON_STEP
    expected[np.array(dropped) // 2] = np.nan
    np.testing.assert_allclose(heard.samples(300).data, expected, rtol=1e-5)
    assert (heard.lost, heard.gaps, heard.source.info.rails[0]) == (6, [], 187_500)


def play_back(folder, board, numbers, value=1.0):
    rows = eeg_boards()[board]
    table = np.zeros((len(numbers), rows["num_rows"]))
    table[:, rows["eeg_channels"]], table[:, rows["package_num_channel"]] = value, numbers
    table[:, rows["timestamp_channel"]] = 1.7e9 + np.arange(len(numbers)) / rows["sampling_rate"]
    np.savetxt(folder / "board.csv", table, "%.6f", "\t")
    names = "+".join(NAMES[: len(rows["eeg_channels"])])
    return f"brainflow:playback,file={folder / 'board.csv'},master_board={board},channels={names},burst=2"


@pytest.mark.parametrize(
    ("board", "numbers", "lost"),
    [
        ("muse_2", np.repeat(np.r_[500:508, 509:512], 12), 12),
        ("explore_8_chan", np.repeat(np.r_[250:256, 0, 3, 4], 16), 32),
        ("ganglion", np.r_[np.repeat(np.r_[190:201], 2), 0, np.repeat(np.r_[101:105, 106:110], 2)], 2),
        ("cyton_daisy", np.zeros(20), 0),
    ],
)
def test_boards_that_number_their_packets_count_lost_samples(tmp_path, hear, board, numbers, lost):
    heard = hear(play_back(tmp_path, board, numbers) + ",eeg=1-8" * (board == "cyton_daisy"))
    heard.until(lambda: heard.count and np.isfinite(heard.data[:, 0]).sum() == len(numbers))
    assert heard.lost == lost


@pytest.mark.parametrize(("more", "microvolts"), [("", 25), (",unit=mV", 0.025)])
def test_ant_neuro_delivers_volts(tmp_path, hear, more, microvolts):
    heard = hear(play_back(tmp_path, "ant_neuro_ee_430", np.arange(20), 25e-6) + more)
    np.testing.assert_allclose(heard.samples(20).data, microvolts, rtol=1e-6)


@pytest.mark.parametrize(("offset", "listed"), [(-1, True), (1, True), (-1, False)])
def test_stamps_on_a_clock_of_the_boards_own_give_way_to_arrivals(keep, hear, monkeypatch, offset, listed):
    if not listed:
        monkeypatch.delitem(_QUIRKS, "crown")
    heard = hear(f"brainflow:crown,ip_port={keep(Crown(offset)).port},burst=2").samples(16)
    before = lsl.now()
    heard.samples(heard.count + 1).samples(heard.count + 1)
    assert before - 0.1 < heard.times[-1] <= lsl.now()


def test_impedances_are_measured_on_request_and_the_eeg_goes_on(hear, monkeypatch):
    monkeypatch.setattr("rtbci.sources.impedances.SECONDS", 0.2)
    heard = hear("brainflow:synthetic,channels=-+C4+Cz").samples(1)
    control = measuring(heard.source)
    assert control.impedances == {}
    control.measure_impedances()
    assert control.is_measuring and heard.source.read(0.01) is None
    heard.until(lambda: not control.is_measuring).samples(heard.count + 1)
    assert control.impedances == {"C4": pytest.approx(1, abs=0.1)}


def test_a_board_that_must_stop_for_impedances_is_put_back(monkeypatch):
    monkeypatch.setattr("rtbci.sources.impedances.SECONDS", 0)
    board, meter = Mock(), Meter(quirks_of("ant_neuro_ee_411").impedances, {"C3": 0, "C4": 1})
    board.get_board_data.return_value = np.array([[9000.0, 5000.0, 0.0], [0.0, np.nan, 0.0]])
    meter.wanted = True
    assert [meter.occupies(board) for _ in range(3)] == [True, False, False]
    steps = [step.args[0] if step.args else step[0] for step in board.mock_calls if "data" not in step[0]]
    assert steps == [part for on in "10" for part in ("stop_stream", f"impedance_mode:{on}", "start_stream")]
    assert meter.kilohms == {"C3": 5.0}


def test_a_recording_of_a_board_has_no_impedances(tmp_path, hear):
    assert measuring(hear(play_back(tmp_path, "ganglion", np.arange(5))).source) is None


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
