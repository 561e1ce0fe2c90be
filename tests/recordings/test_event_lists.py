import numpy as np
import pytest

import rtbci
from rtbci.cli.main import main
from rtbci.sources.opening import open_source
from tests.recordings.formats.making import NAMES, NOISE, edf, edf_signal, marks, noted, saved, text_table

BARE = [(250, 0, "left"), (625, 0, "7")]
LASTING = [(250, 250, "left"), (625, 250, "7")]


@pytest.fixture
def run(tmp_path):
    return edf(tmp_path / "run.edf")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("onset\tduration\ttrial_type\tvalue\n1\t1\tleft\t3\n2.5\t1\tn/a\t7\n", LASTING),
        ("Cues of Monday\n\nLabel;Start (s);End (s)\nleft;1,0;2,0\n7.0;2,5;3,5\n", LASTING),
        ("time_ms,marker,duration_ms\n1000,left,1000\n2500,7,1000\n", LASTING),
        ("onset;duration;label\n1,0;1,0;left\n2.500;1,0;7\n", LASTING),
        ("1 1 left\n2.5 1 7\n", LASTING),
        ("sample,label\n250,left\n625,7\n", BARE),
        ("number\ttype\tlatency\n1\tleft\t250\n2\t7\t625\n", BARE),
        ("1.0,left\n2.5,7\n", BARE),
        ("250 0 1\n625 0 7\n", [(250, 0, "1"), (625, 0, "7")]),
    ],
)
def test_lists_as_people_write_them(run, tmp_path, text, expected):
    assert marks(rtbci.read_recording(run, events=saved(tmp_path / "cues.txt", text))) == expected


def test_a_count_of_samples_has_no_decimals(run, tmp_path):
    cues = saved(tmp_path / "cues.csv", "sample;label\n250;left\n1.024;7\n")
    assert marks(rtbci.read_recording(run, events=cues))[1] == (1024, 0, "7")


def test_times_on_the_recordings_clock(tmp_path):
    run = saved(tmp_path / "run.csv", text_table(["Time", *NAMES], 1.7e9 + np.arange(1000) / 250, *NOISE))
    cues = saved(tmp_path / "cues.csv", "timestamp,event\n1700000001,left\n1700000002.5,7\n")
    assert marks(rtbci.read_recording(run, events=cues)) == BARE


def test_what_is_no_list_or_no_event_is_named(run, tmp_path):
    cues = saved(tmp_path / "cues.csv", "onset,label\n1,left\nsoon,right\n")
    assert noted(rtbci.read_recording(run, events=cues), "'soon right'")
    with pytest.raises(rtbci.RtbciError, match="is a list of events"):
        rtbci.read_recording(cues)
    with pytest.raises(rtbci.RtbciError, match="no list of events"):
        rtbci.read_recording(run, events=saved(cues, "a,b,c,d\nw,x,y,z\n"))


@pytest.mark.parametrize("sidecar", ["sub-1/eeg/sub-1_task-mi_events.tsv", "task-mi_events.tsv"])
def test_bids_sidecars_are_found(tmp_path, sidecar):
    (folder := tmp_path / "sub-1" / "eeg").mkdir(parents=True)
    run = edf(folder / "sub-1_task-mi_eeg.edf", [edf_signal(NOISE[0], "Fp1")], [(1, None, "S 1")])
    saved(folder / "sub-1_task-other_events.tsv", "onset\tduration\ttrial_type\n2\t1\tright\n")
    saved(folder / "sub-1_task-mi_channels.tsv", "name\ttype\tunits\nC3\tEEG\tuV\nFp1\tVEOG\tuV\n")
    saved(tmp_path / sidecar, "onset\tduration\ttrial_type\tvalue\n1\t2\tleft\t5\n")
    recording = rtbci.read_recording(run)
    assert (recording.ch_names, marks(recording)) == (NAMES, [(250, 500, "left")])
    assert marks(rtbci.read_recording(run, "5=right")) == [(250, 500, "right")]
    assert marks(rtbci.read_recording(run, "S 1=stop")) == [(250, 0, "stop")]


def test_commands_and_sources_take_a_list(run, tmp_path, capsys):
    cues = saved(tmp_path / "cues.csv", "onset,label\n0,1\n")
    assert main(["info", str(run), "--events", str(cues), "--labels", "1=left"]) == 0
    assert "trials     left (1)" in capsys.readouterr().out
    assert main(["train", *[str(run)] * 3, *["--events", str(cues)] * 2, "-o", str(tmp_path / "m")]) == 2
    assert "one for each of the 3" in capsys.readouterr().err
    source = open_source(f"file:{run},events={cues},labels=1=left,speed=100")
    assert [marker.label for marker in source.read(1).markers] == ["left"]


def test_a_channel_that_a_model_needs_is_kept(tmp_path):
    run = edf(tmp_path / "run.edf", [edf_signal(NOISE[0], "EXG1"), edf_signal(NOISE[1], "EXG2")])
    assert open_source(f"file:{run}").info.ch_names == NAMES
    assert open_source(f"file:{run}", keep=["C3", "EXG2"]).info.ch_names == (*NAMES, "EXG2")
    assert rtbci.read_recording(run, channels=["C3", "EXG1"]).ch_names == ("C3", "EXG1")
