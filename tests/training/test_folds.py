from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rtbci.recordings.reading import read_recording
from rtbci.recordings.trials import trials
from rtbci.signals.errors import RtbciError
from rtbci.signals.recording import Event, Recording
from rtbci.training.folds import all_but, split
from tests.training.cases import SFREQ, cued_runs, noise_run, renamed


def names(folds):
    return [sorted(part.info.name for part in fold) for fold in folds]


def counts(parts):
    return Counter(trial.label for part in parts for trial in trials(part))


def test_physionet_runs_are_held_out_in_pairs_whatever_their_order(data):
    runs = [
        read_recording(data / f"eegmmidb/S042/S042R{n:02}.edf", "physionet") for n in (14, 4, 12, 6, 8, 10)
    ]
    pairs = [[f"S042R{n:02}.edf" for n in pair] for pair in ((4, 6), (8, 10), (12, 14))]
    assert names(split(runs, together=True, fewest=4)) == pairs


def test_runs_of_different_classes_share_a_fold_only_when_asked():
    runs = [noise_run(["stop", label] * 4, seed) for seed, label in enumerate(["left", "forward"] * 2)]
    assert names(split(runs, together=True)) == [["run0", "run1"], ["run2", "run3"]]
    assert names(split(runs, together=False)) == [["run0"], ["run2"], ["run1"], ["run3"]]


def test_a_run_without_trials_makes_no_fold():
    assert names(split([*cued_runs(), noise_run(["blink"], 9)], together=False)) == [["run0"], ["run1"]]


@given(st.lists(st.sampled_from(["left", "right", "stop"]), max_size=30))
def test_blocks_of_one_run_keep_every_sample_and_trial_once_and_whole(middle):
    run = noise_run(["left", "right", "stop"] * 2 + middle + ["left", "right", "stop"] * 2)
    folds = split([run], together=True)
    parts = [part for fold in folds for part in fold]
    assert counts(parts) == counts([run])
    assert {trial.duration for part in parts for trial in trials(part)} == {4.0}
    assert np.array_equal(np.sort(np.hstack([part.read()[0] for part in parts])), np.sort(run.read()[0]))
    assert all(len(counts(all_but(folds, index))) == 3 for index in range(len(folds)))


def test_a_run_sorted_by_class_gives_every_fold_some_of_each():
    folds = split([noise_run(["left"] * 8 + ["right"] * 12)], together=True)
    assert [counts(fold) for fold in folds] == [{"left": 2, "right": 3}] * 4


def test_separately_recorded_trials_are_cut_at_their_joints_and_keep_their_lead_in():
    run = noise_run(["left", "right"] * 4, joints=tuple(range(4 * SFREQ, 32 * SFREQ, 4 * SFREQ)))
    run = replace(run, events=tuple(Event(event.onset + 1, 2.5, event.label) for event in run.events))
    assert [[t.onset for t in trials(part)] for (part,) in split([run], together=True)] == [[1, 5]] * 4


def test_a_short_run_gets_smaller_blocks_and_a_shorter_one_a_clear_error():
    assert len(split([noise_run(["left", "right"] * 5)], together=True, fewest=4)) == 8
    with pytest.raises(RtbciError, match=r"Too few trials to cross-validate \(left 4, right 4\)"):
        split([noise_run(["left", "right"] * 4)], together=True, fewest=4)


@pytest.mark.parametrize(
    "change",
    [
        lambda samples: samples,
        lambda samples: np.round(samples, 1) * 1000 + 500,
        lambda samples: samples[:, : 40 * SFREQ],
    ],
    ids=["copy", "converted", "cut short"],
)
def test_a_copy_under_another_name_is_refused(change):
    first, second = cued_runs()
    copy = renamed(Recording.from_array(first.info, change(first.read()), second.events), "copy")
    with pytest.raises(RtbciError, match="run0 and copy hold the same EEG"):
        split([first, second, copy], together=True)


def test_different_runs_with_one_name_and_a_dead_start_are_no_copies():
    runs = [renamed(run, "eeg.xdf") for run in cued_runs()]
    for run in runs:
        run.read()[:, : 5 * SFREQ] = np.nan
    assert len(split(runs, together=True)) == 2
