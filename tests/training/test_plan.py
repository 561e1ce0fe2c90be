"""Which electrodes are used, on simulated fields."""

import numpy as np

from rtbci.decoding.recipe import load_recipe
from rtbci.signals.recording import Recording
from rtbci.signals.stream import StreamInfo
from rtbci.training.fitting import train
from rtbci.training.plan import GLANCE, make_plan, plan_for
from tests.training.cases import SFREQ, noise_run, quick_recipe


def plan(names, data):
    return plan_for(
        (), [Recording.from_array(StreamInfo("cap", 128, tuple(names)), data)], load_recipe("auto")
    )


def test_a_dense_cap_without_names_is_thinned_evenly_and_to_good_electrodes():
    random, places = np.random.default_rng(0), np.argwhere(np.ones((16, 16)))
    fields = np.exp(-((places[:, np.newaxis] - places) ** 2).sum(axis=2) / 4)
    data = 4 * fields @ random.normal(size=(256, 1280)) + 3 * random.normal(size=(256, 1280))
    data[85], data[102], data[119] = 0, np.nan, random.normal(0, 40, 1280)
    names = [f"E{number}" for number in range(256)]
    made = plan(names, data)
    rows = [names.index(name) for name in made.layout.ch_names]
    assert len(rows) == 64 and not {85, 102, 119} & set(rows)
    assert np.linalg.norm(places[:, np.newaxis] - places[rows], axis=2).min(axis=1).max() < 3
    assert "Of 256 electrodes in unknown places, 64 stand for all." in made.notes


def test_no_bad_electrode_stands_in_for_another():
    names = [f"{row}{side}" for row in ("FC", "C", "CP", "P") for side in "531z246"] + ["F3", "F4", "Fz"]
    data = np.random.default_rng(0).normal(0, 10, (len(names), 640))
    data[names.index("F3")] = 0
    assert plan(names, data).layout.ch_names == tuple(names[:28])
    data[:20] = 0
    assert plan(names, data).layout.ch_names == (*names[20:28], "F4", "Fz")


def test_an_electrode_is_judged_by_the_whole_run_whatever_a_glance_shows():
    run = noise_run(["stop", "left"] * 15)
    run.read()[0, : 10 * SFREQ] = run.read()[0, 40 * SFREQ : 50 * SFREQ] = 0
    assert make_plan([run], quick_recipe(), GLANCE).layout.ch_names == ("C3", "Cz", "C4")
    run = noise_run(["stop", "left"] * 15)
    run.read()[0, 11 * SFREQ : 39 * SFREQ] = 0
    assert make_plan([run], quick_recipe(), GLANCE).layout.ch_names == ("C3", "Cz", "C4")
    assert train([run], quick_recipe()).ch_names == ("Cz", "C4")
