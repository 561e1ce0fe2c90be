from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rtbci.recordings.description import Description, load_description
from rtbci.recordings.event_names import plain
from rtbci.recordings.labels import labels_in_address, labels_text, parse_labels
from rtbci.recordings.leftovers import unmatched_labels, unused_words
from rtbci.recordings.meanings import apply_labels
from rtbci.recordings.reading import read_recording
from rtbci.recordings.trials import trials
from rtbci.signals.bundled import bundled
from rtbci.signals.errors import RtbciError
from rtbci.signals.recording import Event
from tests.training.cases import SFREQ, noise_run

FIXTURE = Path(__file__).parents[1] / "formats" / "description-1.toml"


def labelled(events, text, name="run.edf", tasks=False, **options):
    asked = parse_labels(text, tasks)
    run = noise_run(events, **options)
    return apply_labels(run, Path(name), asked.description or Description(), asked.pairs, tasks)


def labels(*arguments, **options):
    return [event.label for event in labelled(*arguments, **options).events]


@pytest.mark.parametrize(
    ("events", "text", "expected"),
    [
        (["Left ", "STOP", "blink"], "", ["left", "stop", "blink"]),
        (["769", "770.0", "771"], " 769 = Left ; 770=right, ", ["left", "right", "771"]),
        (["Stimulus/S  1", "Stimulus/S 11"], "S 1=left", ["left", "Stimulus/S 11"]),
        (["Multiplication", "rotation"], "multiplication=left,rotation=right", ["left", "right"]),
        (["left", "right", "forward"], "left=right,right=left,forward=ignore", ["right", "left"]),
        (["1.000000000000000", "2", "3.5"], "1=left,2.0=right", ["left", "right", "3.5"]),
        (["Stimulus/S  1", "S  2", "Response/R  2"], "S1=left,2=right", ["left", "right", "Response/R  2"]),
        (["1", "S 1"], "1=left", ["left", "S 1"]),
        (["mi,3,0", "mi,3,1", "a;left"], "mi,3,0=left,mi,3,1=right,'a;left'=stop", ["left", "right", "stop"]),
        (['{"cue": "left"}', "t7_right", "x"], "*left*=left,*_right=right", ["left", "right", "x"]),
        (["left", "right", "Rest"], "", ["left", "right", "stop"]),
        (["left", "stop", "rest"], "", ["left", "stop", "rest"]),
        (["1", "2", "rest"], "1=left,2=right", ["left", "right", "rest"]),
        (["person", "a=b"], "person=left,a=b=right", ["left", "right"]),
        (["baseline", "multiplication", "counting"], "keirn", ["stop", "left", "counting"]),
        (
            ["baseline", "multiplication", "counting"],
            "keirn,counting=left",
            ["stop", "multiplication", "left"],
        ),
    ],
)
def test_events_get_their_meanings(events, text, expected):
    assert labels(events, text) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("769=lfet", "Did you mean 'left'"),
        ("=left", "Expected --labels such as"),
        ("769=", "Expected --labels such as"),
        ("769=left,769=right", "769 two meanings"),
        ("physionett", "Did you mean 'physionet'"),
        ("events.tsv", "--events events.tsv"),
        ("duration=-1", "above 0"),
        ("graz,nust", "Expected one data set"),
        ("keirn,person=one", "person to be a whole number"),
    ],
)
def test_a_slip_in_the_labels_is_explained(text, message):
    with pytest.raises(RtbciError, match=message):
        parse_labels(text)


def test_a_misspelt_task_is_pointed_out():
    (note,) = labelled(["multiplication", "task 2"], "multiplcation=left,task 1=right").notes
    assert "this file has 'multiplication'" in note


@pytest.mark.parametrize("name", ["physionet", "EEGMMIDB"])
def test_physionet_codes_change_meaning_with_the_run(name):
    assert labels(["T0", "T1", "T2"], name, "S001R04.edf") == ["stop", "left", "right"]
    assert labels(["T0", "T1", "T2"], name, "s001r06.EDF") == ["stop", "fists", "forward"]
    assert "Restore its name" in labelled(["T0"], name, "monday.edf").notes[0]


@pytest.mark.parametrize("text", ["stop", "*=stop", "Rest_1.edf=stop", "rest_?=stop", "calm/*=stop,x*=left"])
def test_a_whole_file_becomes_pseudo_trials_that_end_at_joints(text):
    run = labelled(["blink"] * 4, text, "calm/rest_1.edf", joints=(7 * SFREQ,))
    assert [(t.onset, t.duration) for t in trials(run)] == [(0, 3.5), (3.5, 3.5), (7, 4.5), (11.5, 4.5)]
    assert {trial.label for trial in trials(run)} == {"stop"}


def test_a_file_with_cues_or_another_name_is_not_labelled_as_a_whole():
    assert labels(["left", "blink"], "stop") == ["left", "blink"]
    assert labels(["blink"], "rest*=stop", "rest/task.edf") == ["blink"]


def test_tasks_keep_their_names_and_other_events_go():
    assert labels(["768", "769", "772"], "bci-iv-2a", tasks=True) == ["left-hand", "tongue"]
    assert labels(["1", "2", "3"], "1=counting,2=rotation", tasks=True) == ["counting", "rotation"]


def test_every_key_of_a_format_1_description_has_its_effect(tmp_path):
    samples = np.random.default_rng(0).normal(0, 0.01, (2100, 2)).round(5)
    markers = np.zeros(len(samples))
    markers[[100, 1000]] = 11, 12
    np.savetxt(tmp_path / "tasks.csv", np.c_[samples, markers], "%g", ",", header="a,b,marker", comments="")
    np.savetxt(tmp_path / "calm.csv", samples, "%g", ",")
    tasks, calm = (read_recording(tmp_path / name, str(FIXTURE)) for name in ("tasks.csv", "calm.csv"))
    assert (tasks.sfreq, tasks.ch_names, tasks.n_samples) == (100, ("C3", "C4"), 2000)
    assert tasks.read() == pytest.approx(samples[:2000].T * 1000)
    expected = [(1, "left"), (5, "left"), (10, "rotation"), (14, "rotation")]
    assert tasks.events == tuple(Event(onset, 4.0, label) for onset, label in expected)
    assert Counter(event.label for event in calm.events) == {"stop": 5}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("trim_edn = 2", "Did you mean 'trim_end'"),
        ("trim_end = -1", "0 s or more"),
        ("unit = 'ohm'", "V, mV, uV or nV"),
        ("[commands]\nrest = 'stpo'", "Did you mean 'stop'"),
        ("format = 3", "Upgrade rtbci"),
    ],
)
def test_a_slip_in_a_description_is_explained(tmp_path, content, message):
    (tmp_path / "own.toml").write_text(content)
    with pytest.raises(RtbciError, match=message):
        parse_labels(str(tmp_path / "own.toml"))


@pytest.mark.parametrize("name", bundled("replay"))
def test_each_bundled_description_gives_its_source_and_terms(name):
    description = load_description(name)
    assert description.title and description.source.startswith("http") and description.terms


def test_a_pattern_that_fits_the_files_name_is_for_events_only_if_it_tells_them_apart():
    assert set(labels(["left_cue", "beep"], "left*=left,stop*=stop", "left_1.edf")) == {
        "left",
        "left_cue",
        "beep",
    }
    assert labels(["a_left", "a_right"], "*left*=left,*right*=right", "left_right.edf") == ["left", "right"]


@given(st.text("ab ,;=\"'1", min_size=1, max_size=8).filter(str.strip))
def test_any_label_can_be_written(label):
    asked = parse_labels(labels_text({label: "left", "z": "ignore"}) + ",offset=-0.5")
    assert (asked.pairs, asked.timing) == ({plain(label): "left", "z": "ignore"}, {"offset": -0.5})


def test_after_a_source_the_list_is_joined_with_plus():
    assert labels_in_address("graz+offset=0.5+a+b=left+2=right") == "graz,offset=0.5,a+b=left,2=right"


def test_no_label_or_event_is_dropped_without_a_word():
    runs = [labelled(events, "1=left,2=right,8=stop") for events in (["1", "rest"], ["2", "rest"])]
    assert unmatched_labels(runs) == ["--labels names 8, but no file has such an event or such a name."]
    assert "rest (2)" in unused_words(runs) and "'rest=stop'" in unused_words(runs)


@pytest.mark.parametrize("text", ["", "duration=4"])
@pytest.mark.parametrize("times", [(0, 1, 2, 3), np.arange(0, 4, 0.125), (0, 0.004)])
def test_repeated_markers_are_one_trial(times, text):
    cues = [(0, "left"), (5, "left"), (10, "right")]
    events = tuple(Event(onset + time, 0.0, label) for onset, label in cues for time in times)
    run = replace(noise_run(["x"] * 4), events=events)
    run = apply_labels(run, Path("run.edf"), Description(**parse_labels(text).timing), {})
    assert trials(run) == [Event(onset, 4.0, label) for onset, label in cues]


def test_a_format_2_description_and_the_timing_in_labels(tmp_path):
    cues = np.full(2000, "", object)
    cues[[100, 1000]] = "t1_left", "cue,2"
    rows = [f"{row % 7};{cue}" for row, cue in enumerate(cues)]
    (path := tmp_path / "run.csv").write_text("\n".join(["fs=100", "C3;Marker", *rows]), encoding="utf-8")
    description = str(FIXTURE.with_name("description-2.toml"))
    assert read_recording(path, description).events == (Event(2, 2, "left"), Event(11, 2, "stop"))
    assert read_recording(path, description + ",offset=0,duration=5").events[0] == Event(1, 5, "left")


def test_the_rest_of_a_held_trigger_counts_once_it_is_named(tmp_path):
    codes = np.repeat([0, 1, 0, 2], 300)
    np.savetxt(
        path := tmp_path / "run.csv",
        np.c_[np.arange(1200) % 7, codes],
        "%g",
        ",",
        header="fs=100\nC3,Trigger",
        comments="",
    )
    assert [e.label for e in read_recording(path).events] == ["1", "2"]
    assert [e.label for e in read_recording(path, "0=stop").events] == ["stop", "1", "stop", "2"]
