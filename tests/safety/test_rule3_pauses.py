"""Stop only for what spoils the evidence: a pause is not a loss, and a loss costs only the window."""

import numpy as np
import pytest

import rtbci
from rtbci.decoding.decoder import Decoder
from rtbci.signals.stream import StreamInfo
from rtbci.signals.stream_time import StreamTime
from rtbci.sources.stamps import SenderStamps
from tests.faults.tones import CHANNELS, SFREQ, WINDOW, tones
from tests.safety.bench import START, Bench, fit_model

LOSSLESS = ["day1-run2", "day1-run5", "day2-run3", "day2-run4"]


def share(messages, **wanted):
    return np.mean([all(getattr(m, key) in values for key, values in wanted.items()) for m in messages])


@pytest.mark.parametrize("stamps", ["taken", "sent", "counted"])
def test_pauses_stop_it_briefly_and_it_goes_on_with_the_same_window(stamps):
    bench = Bench(stamps).drive()
    start = bench.now
    bench.run(10, sending=lambda time: time % 2.5 > 0.3)
    assert {message.reason for message in bench.since(start)} == {"decoded", "stale"}
    assert share(bench.since(start), command=["left"]) > 0.8
    assert len(bench.restarts) == 1 and not sum(chunk.lost for chunk in bench.chunks)


@pytest.mark.parametrize("stamps", ["taken", "sent"])
@pytest.mark.parametrize("seconds", [0.1, 0.4, 2.0])
def test_a_real_loss_is_counted_and_empties_the_window_once(stamps, seconds, caplog):
    bench = Bench(stamps).drive()
    start = bench.now
    bench.run(seconds + 2, keeping=lambda times: times > seconds).run(1.5, "stop").run(1, "right")
    assert len(bench.restarts) == 2 and "warming_up" in {message.reason for message in bench.since(start)}
    assert sum(chunk.lost for chunk in bench.chunks) == pytest.approx(seconds * SFREQ, abs=4)
    assert "has lost samples" in caplog.text and bench.word == "right"


@pytest.mark.parametrize(("stamps", "counter"), [("taken", False), ("sent", True)])
def test_a_few_lost_samples_keep_their_places_and_are_counted(stamps, counter):
    bench = Bench(stamps, counter=counter).drive()
    start = bench.now
    bench.run(6, keeping=lambda times: (times * SFREQ).astype(int) % 512 // 3 != 100)
    data = np.hstack([chunk.data for chunk in bench.chunks])
    assert sum(chunk.lost for chunk in bench.chunks) == 9 == np.isnan(data[0]).sum()
    assert data.shape[1] == 10 * SFREQ and len(bench.restarts) == 1
    assert bench.words(start) == {"left"}


@pytest.mark.parametrize(
    "restamp",
    [
        lambda times: times + 1.7e9,
        lambda times: 1000 * (times + 1.7e9),
        lambda times: 1e9 * times,
        lambda times: (times - START) * SFREQ,
        lambda times: times - START,
        lambda times: times / 60,
        lambda times: times + 3,
        lambda times: times * 0,
        lambda times: times * np.nan,
    ],
)
def test_stamps_in_any_unit_or_epoch(restamp, caplog):
    bench = Bench()
    bench.restamp = restamp
    start = bench.drive().now
    assert bench.run(2).words(start) == {"left"} and len(bench.restarts) == 1
    assert len(caplog.messages) == 1 and "going by arrival" in caplog.text


@pytest.mark.parametrize("epoch", [0.0, 1.7e9])
@pytest.mark.parametrize("crystal", [0.98, 0.9999, 1.02])
def test_a_crystal_that_is_off_stays_fresh_for_an_hour(crystal, epoch):
    clock, judge = SenderStamps(StreamInfo("amp", 250.0, ("C3",))), StreamTime(250.0)
    jitter = np.random.default_rng(0).exponential(0.003, 18_000)
    for block, late in enumerate(jitter, 1):
        arrival = START + 0.2 * block / crystal + late
        times, broken = clock(epoch + START + 0.2 * block - np.array([0.004, 0]), arrival)
        assert -0.01 < arrival - times[-1] < 0.1 and not broken
        assert judge.hear(50, times[-1]).state == "fresh"
    assert not epoch or judge.drift == pytest.approx(crystal - 1, abs=0.004)


def test_drift_from_before_we_came_is_told_from_lateness():
    def age_after_a_minute(crystal):
        clock = SenderStamps(StreamInfo("amp", 250.0, ("C3",)), began=START - 600)
        for block in range(600):
            arrival = START + 0.1 * block / crystal
            times, _ = clock(np.array([START - 6 + 0.1 * block]), arrival)
        return arrival - times[-1]

    assert age_after_a_minute(0.99) < 0.05 and age_after_a_minute(1.0) == pytest.approx(6)


def test_a_gap_or_a_restart_leaves_what_was_learnt_and_another_amplifier_does_not():
    bench = Bench().drive()
    decoder = bench.loop._stage._decoder
    bench.run(2, keeping=lambda times: times > 1)
    bench.loop.lose_link()
    bench.wait(1)
    bench.connect(channels=("C4", "Pz", "C3", "Cz"))
    assert bench.run(2, "stop").run(1, "right").word == "right" and bench.loop._stage._decoder is decoder
    bench.connect(origin="another")
    assert bench.run(1).loop._stage._decoder is not decoder


def test_emptying_the_window_keeps_the_adaptation_and_reset_forgets_it(sim_model, sim_runs):
    signal, decoder = sim_runs[2].read(0, 4000), Decoder(sim_model, ch_names=sim_runs[2].ch_names)

    def last():
        return decoder.push(signal)[-1].probabilities

    fresh = last()
    decoder.empty_window()
    adapted = last()
    decoder.reset()
    assert adapted != fresh == last()


def test_working_ahead_changes_no_decision():
    signal = tones(np.random.default_rng(0), "left", np.arange(2048) / SFREQ)
    signal[1, 1024:] = signal[0, 1024:]
    decoder, ahead = Decoder(fit_model()), []
    for piece in np.array_split(signal, 100, axis=1):
        ahead += decoder.push(piece)
        decoder.prepare()
    assert ahead == Decoder(fit_model()).push(signal) and "bridged" in ahead[-1].detail


@pytest.mark.parametrize("run", LOSSLESS)
def test_the_timing_of_a_real_openbci_stream_is_decoded(data, run):
    recording = rtbci.read_recording(data / "days" / f"{run}.xdf")
    assert not recording.joints
    stamps = recording.stamps - recording.stamps[0] + START
    # The amplifier of the bench is faster, so each real delivery becomes one of as many seconds.
    ends = np.flatnonzero(abs(np.diff(stamps) * recording.sfreq - 1) > 0.01)
    ends = ends[(stamps[ends] < START + 60) & (stamps[ends] > START)]
    bench, rng, sent = Bench(), np.random.default_rng(0), 0
    bench.loop.arm()
    for end in ends:
        bench.wait(max(0.0, stamps[end] - bench.now))
        numbers = np.arange(sent, sent := round((end + 1) * SFREQ / recording.sfreq))
        bench.deliver(
            tones(rng, "stop", numbers / SFREQ, CHANNELS), stamps[end] - (sent - 1 - numbers) / SFREQ
        )
    assert share(bench.since(START + 10 + WINDOW), reason=["decoded", "uncertain"]) > 0.9
