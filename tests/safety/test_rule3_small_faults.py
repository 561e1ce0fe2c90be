"""Rule 3: stop only for what spoils the evidence. A few missing samples and mains hum do not."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import signal

import rtbci
from rtbci.dsp.gaps import MissingShare
from rtbci.dsp.quality import QualityCheck
from rtbci.signals.recording import Recording
from tests.safety.signals import C3, NAMES, SFREQ, act, after, decide, hum, share


@pytest.fixture(scope="module")
def samples():
    return act(("stop", 5), ("left", 7))


def disagreement(made, clean):
    """The mean share of probability that has moved, once both have warmed up."""
    pairs = zip(after(made, 3.5), after(clean, 3.5), strict=True)
    return np.mean(
        [sum(abs(a.probabilities[c] - p) for c, p in b.probabilities.items()) / 2 for a, b in pairs]
    )


def lose(samples, rows, packet, chance=0.02):
    lost = np.random.default_rng(3).random((rows, samples.shape[1] // packet + 1)) < chance
    return np.where(np.repeat(lost, packet, axis=1)[:, : samples.shape[1]], np.nan, samples)


@pytest.mark.parametrize(("length", "value"), [(1, np.nan), (7, np.inf)])
def test_gaps_are_filled_in_despite_offset_drift_and_mains(sim_model, samples, length, value):
    spoilt = samples + 30_000 + 0.5 * np.arange(samples.shape[1]) + hum(samples.shape, 800)
    spoilt[:, np.arange(samples.shape[1]) % (2 * SFREQ) < length] = value
    made = decide(sim_model, spoilt)
    assert disagreement(made, decide(sim_model, samples)) < 0.08
    assert made[-1].command == "left"


@pytest.mark.parametrize(("rows", "packet"), [(1, 1), (1, 12), (8, 12)])
def test_two_percent_scattered_by_chance_hardly_ever_stop_it(rows, packet):
    spoilt = lose(np.random.default_rng(0).normal(0, 10, (8, 90 * SFREQ)), rows, packet)
    check = QualityCheck(NAMES[:8], SFREQ)
    bad = np.array([bool(check(hop).faults) for hop in np.split(spoilt, 90 * 16, axis=1)])
    assert (np.convolve(bad, np.ones(40)) > 0).mean() < 0.08


def test_they_can_be_trained_on_and_are_counted(sim_runs):
    spoilt, counted = lose(sim_runs[0].read(), len(NAMES), 12), MissingShare()
    model = rtbci.train([Recording.from_array(sim_runs[0].info, spoilt, sim_runs[0].events)], "riemann")
    counted.add(spoilt)
    assert counted.share == pytest.approx(0.02, abs=0.002)
    assert model.ch_names == NAMES
    assert model.figures["balanced_accuracy"] > 0.7
    assert f"{counted.share:.1%} of a recording's samples are missing" in str(model.verdict)


@pytest.mark.parametrize(
    ("rows", "length", "period", "within"),
    [
        (..., 1, 5, 0.5),
        (..., 7, 21, 0.5),
        (..., 38, 128, 0.5),
        (C3, 1, 2, 0.5),
        (C3, 1, 1, 0.5),
        (..., 1, 20, 3),
    ],
)
def test_more_is_bad_signal_and_a_heavy_loss_ends_a_movement_at_once(sim_model, rows, length, period, within):
    spoilt = act(("stop", 4), ("left", 11))
    late = spoilt[:, 9 * SFREQ :]
    late[rows, np.arange(late.shape[1]) % period < length] = np.nan
    made = decide(sim_model, spoilt)
    assert made[9 * 16 - 1].command == "left"
    assert not any(decision.probabilities for decision in after(made, 9 + within))
    detail = [decision.detail for decision in made if decision.reason == "bad_signal"][-1]
    assert detail.startswith("missing samples: C3" if rows == C3 else "missing samples: ")
    assert float(detail.split("(")[1].split("%")[0]) == pytest.approx(100 * length / period, rel=0.3)


@pytest.mark.parametrize(("sfreq", "hertz"), [(125, 49.9), (128, 60.1), (160, 50.15), (250, 59.85)])
def test_strong_mains_changes_little(sim_model, samples, sfreq, hertz):
    clean = signal.resample_poly(samples, sfreq, SFREQ, axis=1, padtype="edge")
    made = decide(sim_model, clean + hum(clean.shape, 800, hertz, sfreq), sfreq)
    assert "bad_signal" not in {decision.reason for decision in made}
    assert disagreement(made, decide(sim_model, clean, sfreq)) < 0.1
    assert share(after(made, 10), "left") == 1


@settings(max_examples=5)
@given(cuts=st.lists(st.integers(0, 6 * SFREQ), max_size=100))
def test_mending_is_indifferent_to_chunking(sim_model, samples, cuts):
    spoilt = lose((samples + hum(samples.shape, 800))[:, : 6 * SFREQ], 1, 5)
    spoilt[:, 800:830] = np.nan
    decoder = rtbci.make_decoder(sim_model, SFREQ, NAMES)
    made = [d for chunk in np.split(spoilt, sorted(cuts), axis=1) for d in decoder.push(chunk)]
    assert made == decide(sim_model, spoilt)


def test_emptying_the_window_keeps_what_was_learnt_and_reset_does_not(sim_model, samples):
    def second_time(forget):
        decoder = rtbci.make_decoder(sim_model, SFREQ, NAMES)
        decoder.push(0.5 * act(("stop", 16), session=8))
        forget(decoder)
        return decoder.push(0.5 * samples)

    kept = second_time(lambda decoder: decoder.empty_window())
    forgotten = second_time(lambda decoder: decoder.reset())
    assert kept[38].reason == "warming_up"
    assert (kept[-1].command, forgotten[-1].command) == ("left", "stop")
    assert forgotten == decide(sim_model, 0.5 * samples)
