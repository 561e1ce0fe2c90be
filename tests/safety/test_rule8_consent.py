"""Consent is for one person, one source and one controller."""

import socket
from contextlib import closing
from dataclasses import replace

import pytest

from rtbci.decoding.model import Verdict
from rtbci.lab.engine import Engine
from rtbci.signals.errors import RtbciError
from rtbci.signals.lsl import now
from rtbci.signals.stream import SIMULATED
from tests.safety.bench import Bench, fit_model
from tests.support import wait_for


def tries_again(bench):
    return bench.run(3, "stop").run(1, "left").word


@pytest.mark.parametrize("latch", ["emergency_stop", "fault"])
def test_only_arming_releases_a_latched_stop(latch):
    bench = Bench().drive()
    bench.loop.emergency_stop() if latch == "emergency_stop" else bench.loop.fail(ValueError())
    assert bench.word == "stop"
    bench.loop.disarm()
    assert tries_again(bench) == "stop" and bench.since(0)[-1].reason == latch
    bench.drive()


def test_practice_moves_no_hardware_even_after_an_emergency_stop():
    bench = Bench(latch=True).drive()
    bench.loop.emergency_stop()
    bench.loop.arm(hardware=False)
    assert tries_again(bench) == "stop" and bench.said[-1].command.command == "left"
    assert bench.said[-1].hardware == {"wheels": "stop"}


@pytest.mark.parametrize(
    ("verdict", "stream", "why"),
    [
        (Verdict("practice", "Practice only."), {}, "not judged fit"),
        (Verdict("fit", "Fit.", (SIMULATED,)), {}, "trained on simulated EEG"),
        (Verdict("fit", "Fit."), {"simulated": True}, "the EEG is simulated"),
        (Verdict("fit", "Fit."), {"replayed": True}, "the EEG is a recording"),
    ],
)
@pytest.mark.parametrize("latch", [True, False])
def test_hardware_needs_a_fit_model_on_live_eeg_or_an_override_each_time(verdict, stream, why, latch, caplog):
    bench = Bench(latch=latch, model=replace(fit_model(), verdict=verdict))
    bench.loop._info = replace(bench.source.info, **stream)
    if not latch:
        bench.loop.arm()
        assert bench.loop.board.hardware_armed and why in caplog.text
        return
    for _ in range(2):
        with pytest.raises(RtbciError, match=why):
            bench.loop.arm()
        assert not bench.loop.board.hardware_armed
        bench.loop.arm(override=True)
        assert bench.loop.board.hardware_armed
        bench.loop.disarm()


def long_silence(bench):
    bench.run(3.5, keeping=lambda times: times < 0)


def long_bad_signal(bench):
    bench.spoil = lambda data: data * 0
    bench.run(3.5)
    bench.spoil = lambda data: data


def another_amplifier(bench):
    bench.connect(origin="another")
    bench.run(0.25)


@pytest.mark.parametrize(
    ("event", "words"),
    [
        (long_silence, "no fresh samples for over 3 s"),
        (long_bad_signal, "flat"),
        (another_amplifier, "another"),
    ],
)
@pytest.mark.parametrize("latch", [True, False])
def test_a_lasting_fault_or_another_source_disarms_with_latch_and_warns_without(event, words, latch, caplog):
    event(bench := Bench(latch=latch).drive())
    assert tries_again(bench) == ("stop" if latch else "left")
    assert words in caplog.text and caplog.text.count("Hardware") == 1
    assert bench.said[-1].command.command == "left", "practice goes on"


def test_a_short_fault_does_not_disarm():
    bench = Bench(latch=True).drive()
    assert tries_again(bench.run(2, keeping=lambda times: times < 0)) == "left"


@pytest.mark.parametrize(("seconds", "word"), [(4, "left"), (10, "stop")])
def test_brief_faults_that_keep_the_window_from_filling_disarm_in_the_end(seconds, word):
    bench = Bench(latch=True).drive()
    for _ in range(2 * seconds):
        bench.spoil = lambda data: data * 1000
        bench.run(1 / 32)
        bench.spoil = lambda data: data
        bench.run(15 / 32)
    assert tries_again(bench) == word


def test_another_model_disarms():
    bench = Bench().drive()
    bench.loop.set_model(replace(fit_model(), notes=("another",)))
    assert bench.word == "stop" == tries_again(bench)


def test_a_window_that_stops_answering_disarms_for_good():
    bench = Bench(latch=True).drive()
    bench.loop.board.attended_until = deadline = bench.now + 1
    bench.run(2)
    bench.loop.board.attended_until = bench.now + 100
    assert tries_again(bench) == "stop" and deadline < bench.last_movement() < deadline + 0.1


def test_consent_from_before_a_stop_is_void():
    bench = Bench(latch=True).drive()
    seen = bench.now
    long_silence(bench)
    with pytest.raises(RtbciError, match="out of date"):
        bench.loop.arm(seen=seen)


@pytest.mark.parametrize("latch", [True, False])
def test_one_movement_lasts_only_so_long_even_through_pauses(latch, caplog):
    bench = Bench(latch=latch, longest=5.0).drive()
    began = next(sent.at for sent in bench.wheels.got if sent.message.command == "left")
    bench.run(8.25, sending=lambda time: time % 1.5 > 0.4)
    assert bench.last_movement() - began == (pytest.approx(5.0, abs=0.3) if latch else float("inf"))
    assert caplog.text.count("has had 'left' for 5 s") == 1 and tries_again(bench) == "left"


def test_an_output_that_is_taken_away_gets_a_last_stop_and_no_more(sim_model):
    with socket.socket(type=socket.SOCK_DGRAM) as receiver, closing(Engine()) as engine:
        receiver.bind(("127.0.0.1", 0))
        receiver.settimeout(30)
        engine.use_model(sim_model, "test", known=True)
        engine.connect("sim", [f"udp:{receiver.getsockname()[1]}"])
        engine.arm_hardware(now(), override=True)
        engine.tick()
        assert engine.status.hardware.armed and receiver.recv(1000)
        (worker,) = engine._session.outputs
        engine.set_outputs(())
        engine.tick()
        wait_for(lambda: worker.state == "closed")
        assert not engine.status.outputs and not engine.status.hardware.armed
        receiver.setblocking(False)
        with pytest.raises(BlockingIOError):
            while True:
                last = receiver.recv(1000)
        assert b'"command": "stop"' in last
