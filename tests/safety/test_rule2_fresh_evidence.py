"""Evidence is fresh while its newest sample is young and samples come at about their declared rate."""

import numpy as np
import pytest

from rtbci.control.guard import HEARTBEAT, Guard
from rtbci.signals.commands import Decision
from tests.faults.tones import SFREQ
from tests.safety.bench import START, Bench

STAMPS = ["taken", "sent", "counted"]
LOSSES = {
    "a trickle of 5 a second": lambda times: (times * SFREQ).astype(int) % 51 == 0,
    "every other sample": lambda times: (times * SFREQ).astype(int) % 2 == 0,
    "150 ms of every 500": lambda times: times % 0.5 > 0.15,
    "40 ms of every 100": lambda times: times % 0.1 > 0.04,
}


def test_silence_brings_stop_after_250_ms_and_then_on_every_hop():
    bench = Bench().drive()
    newest = bench.since(START)[-1].time
    bench.wait(1)
    stops = [sent for sent in bench.wheels.got if sent.message.reason == "stale"]
    assert stops[0].at == pytest.approx(newest + 0.25)
    np.testing.assert_allclose(np.diff([sent.at for sent in stops]), HEARTBEAT)


@pytest.mark.parametrize("stamps", STAMPS)
@pytest.mark.parametrize("loss", LOSSES)
def test_heavy_loss_ends_a_movement_within_half_a_second_and_is_named(loss, stamps, caplog):
    bench = Bench(stamps).drive()
    start = bench.now
    bench.run(10, keeping=LOSSES[loss])
    assert bench.last_movement() - start <= 0.5
    assert bench.since(start)[-1].reason in ("stale", "bad_signal")
    assert "has lost samples" in caplog.text or "or it loses samples" in caplog.text


@pytest.mark.parametrize("stamps", STAMPS)
@pytest.mark.parametrize("rate", [128, 200, 235, 275, 512])
def test_a_wrong_rate_never_moves_and_both_rates_are_given(rate, stamps, caplog):
    bench = Bench(stamps)
    bench.rate = rate
    bench.loop.arm()
    bench.run(2, "stop").run(6, "left")
    assert bench.words(START) == {"stop"} and bench.since(START)[-1].reason == "stale"
    assert "declares 256 Hz" in caplog.text
    assert bench.chunks[-1].true_rate == pytest.approx(rate, rel=0.02)


@pytest.mark.parametrize("stamps", STAMPS)
def test_doubled_samples_stop_it_until_they_end(stamps, caplog):
    bench = Bench(stamps, counter=True).drive()
    start = bench.now
    bench.run(6, copies=2)
    assert bench.last_movement() - start <= 0.5
    assert "come at 512 Hz. Its samples are repeated" in caplog.text
    assert bench.run(4, "stop").run(1, "right").word == "right"


def test_a_burst_is_tolerated_only_while_the_link_is_there():
    bench = Bench(burst=2.0).drive()
    start = bench.now
    bench.wait(1.0)
    assert bench.words(start) == {"left"} and len(bench.since(start)) >= 4
    bench.loop.lose_link()
    bench.wait(1.0)
    assert bench.last_movement() == start + 1.0 and bench.since(start)[-1].reason == "stale"


@pytest.mark.parametrize("slowed", [False, True])
def test_samples_that_complete_no_hop_keep_only_a_slowed_replay_fresh(slowed):
    guard = Guard(0.0)
    guard.decide(Decision(0, 0.0, "left", 0.9, "decoded"), 0.0, 0.0)
    guard.hear(0.19, 0.25, slowed=slowed)
    assert guard.repeat(0.3).command == ("left" if slowed else "stop")


def test_old_evidence_is_not_renewed_and_is_followed_by_stop_within_a_hop_of_its_limit():
    guard = Guard(0.0)
    assert guard.decide(Decision(0, 0.0, "left", 0.9, "decoded"), 0.0, 0.2).command == "left"
    assert guard.due() == 0.25 + HEARTBEAT and guard.repeat(0.26).reason == "stale"


def test_a_stream_that_sends_nothing_is_named_once(caplog):
    Bench().run(5, sending=lambda time: False)
    assert caplog.messages == ["amp sends no samples. Check that it is streaming."]
