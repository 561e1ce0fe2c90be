from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import signal

import rtbci
from rtbci.decoding.decoder import decode
from rtbci.signals.errors import RtbciError


@pytest.fixture(scope="module")
def samples(sim_runs):
    return sim_runs[2].read(0, 9 * 256)


@pytest.fixture(scope="module")
def decisions(sim_model, sim_runs, samples):
    made = rtbci.make_decoder(sim_model, 256, sim_runs[2].ch_names).push(samples)
    assert len(made) == 9 * 16
    assert {"warming_up", "decoded"} <= {decision.reason for decision in made}
    assert made[-1].command != "stop" or made[-20].command != "stop"
    return made


@settings(max_examples=8)
@given(cuts=st.lists(st.integers(0, 9 * 256), max_size=200))
def test_any_chunking_gives_the_same_decisions(sim_model, sim_runs, samples, decisions, cuts):
    decoder = rtbci.make_decoder(sim_model, 256, sim_runs[2].ch_names)
    assert [d for chunk in np.split(samples, sorted(cuts), axis=1) for d in decoder.push(chunk)] == decisions


def test_cutting_a_recording_short_leaves_the_earlier_decisions(sim_model, sim_runs, decisions):
    assert list(decode(sim_runs[2].crop(0, 1500), sim_model)) == decisions[: 1500 // 16]


def test_reset_forgets_everything(sim_model, sim_runs, samples, decisions):
    decoder = rtbci.make_decoder(sim_model, 256, sim_runs[2].ch_names)
    decoder.push(3 * samples[:, :1234])
    decoder.reset()
    assert decoder.push(samples) == decisions


def test_no_window_spans_a_joint(sim_model, sim_runs):
    made = decode(replace(sim_runs[2].crop(0, 2000), joints=(1000,)), sim_model)
    warming = [d.sample for d in made if d.reason == "warming_up" and d.sample > 700]
    assert (warming[0], warming[-1]) == (1015, 1000 + 39 * 16 - 1)


def test_channels_are_found_by_name_among_others(sim_model, sim_runs, samples, decisions):
    names = ["Counter", *(f"EEG {name.upper()}-REF" for name in reversed(sim_runs[2].ch_names))]
    shuffled = np.vstack([np.full(samples.shape[1], np.nan), samples[::-1]])
    assert rtbci.make_decoder(sim_model, 256, names).push(shuffled) == decisions


def test_a_missing_channel_is_named(sim_model):
    with pytest.raises(RtbciError, match="lacks channel C3"):
        rtbci.make_decoder(sim_model, 256, [name for name in sim_model.ch_names if name != "C3"])


@pytest.mark.parametrize("sfreq", [160, 500])
def test_another_rate_decodes_alike(sim_model, sim_runs, samples, decisions, sfreq):
    converted = signal.resample_poly(samples, sfreq, 256, axis=1, padtype="edge")
    made = rtbci.make_decoder(sim_model, sfreq, sim_runs[2].ch_names).push(converted)
    assert np.mean([a.command == b.command for a, b in zip(made, decisions, strict=True)]) > 0.95
    assert made[-1].time == pytest.approx(decisions[-1].time, abs=0.01)


@pytest.mark.parametrize("value", [np.nan, np.inf, 0.0])
def test_bad_signal_stops_and_one_clean_window_recovers(sim_model, sim_runs, samples, value):
    spoilt = samples.copy()
    spoilt[sim_runs[2].ch_names.index("C3"), 1024:1152] = value
    made = rtbci.make_decoder(sim_model, 256, sim_runs[2].ch_names).push(spoilt)
    assert {(d.command, d.reason) for d in made[66:72]} == {("stop", "bad_signal")}
    assert {(d.command, d.reason) for d in made[72:111]} == {("stop", "warming_up")}
    assert sum(made[111].probabilities.values()) == pytest.approx(1)
