import json
import queue
from dataclasses import replace

import numpy as np
import pytest

import rtbci
from rtbci.decoding.decoder import Decoder
from rtbci.decoding.model import Verdict
from rtbci.live.dsp_stage import BACKLOG
from rtbci.live.events import Issued, Restarted, Samples
from rtbci.live.session import Session
from rtbci.signals.lsl import now
from rtbci.signals.stream import Chunk, StreamInfo
from rtbci.sources.file import FileSource
from tests.faults.tones import CHANNELS, SFREQ, WINDOW, tone_model, tone_recording, tones, write_fif
from tests.ports import free_port
from tests.support import call, wait_for


@pytest.fixture(scope="module")
def model():
    return tone_model()


def playing(speed=8.0):
    return FileSource(tone_recording(["left"], seconds=60), speed, loop=True)


class Heard(list):
    def __init__(self, session):
        self.unsubscribe = session.subscribe(self.append)

    def of(self, kind):
        return [event for event in self if isinstance(event, kind)]

    def next(self, **wanted):
        start = len(self)
        later = lambda: (e.command for e in self[start:] if isinstance(e, Issued))  # noqa: E731
        return wait_for(lambda: next((c for c in later() if wanted.items() <= vars(c).items()), None))


class Fed:
    """An amplifier that delivers, or raises, what the test gives it."""

    waits, connected, closed = False, True, 0
    info = StreamInfo("fed", SFREQ, CHANNELS)

    def __init__(self):
        self.items = queue.Queue()

    def feed(self, seconds, age=0.0, scale=1.0):
        times = now() - age - np.arange(round(seconds * SFREQ))[::-1] / SFREQ
        data = tones(np.random.default_rng(0), "left", times) * scale
        self.items.put(Chunk(self.info, data.astype(np.float32), times))

    def read(self, timeout):
        try:
            item = self.items.get(timeout=timeout)
        except queue.Empty:
            return None
        if isinstance(item, Exception):
            raise item
        return item

    def close(self):
        self.closed += 1


def test_the_live_loop_over_a_file_agrees_with_decode(model, tmp_path, capfd, never_late):
    path = write_fif(tmp_path / "a_raw.fif", tone_recording(["left", "stop", "forward", "right"], seed=7))
    rtbci.save_model(model, tmp_path / "m.rtbci")
    _, out, _ = call(capfd, "decode", path, "--model", tmp_path / "m.rtbci")
    offline = [json.loads(line) for line in out.splitlines()]
    line = ["--source", f"file:{path},speed=16", "--output", "stdout", "--headless", "--arm"]
    status, out, _ = call(capfd, "run", "--model", tmp_path / "m.rtbci", *line)
    live = [json.loads(line) for line in out.splitlines()]

    def decisions(messages):
        keys = ("command", "reason", "confidence", "probabilities")
        return [[message[key] for key in keys] for message in messages if message["probabilities"]]

    assert status == 0 and decisions(live) == decisions(offline)
    assert {message["command"] for message in live} == {"left", "right", "forward", "stop"}
    assert [message["seq"] for message in live] == list(range(len(live)))
    assert live[-1]["reason"] == "shutdown"


def test_nothing_moves_until_armed_or_after_disarming(model):
    session = Session(playing(), model)
    heard = Heard(session)
    with session:
        wait_for(lambda: any(e.decision and e.decision.command == "left" for e in heard.of(Issued)))
        assert {event.command.command for event in heard.of(Issued)} == {"stop"}
        session.arm()
        heard.next(command="left")
        session.disarm()
        assert heard.next().command == "stop" and session.hold == "disarmed"


def test_shutdown_is_the_last_word(model):
    session = Session(playing(), model)
    heard = Heard(session)
    with session:
        session.arm()
        heard.next(command="left")
    session.arm()
    session.emergency_stop()
    session.close()
    assert heard.of(Issued)[-1].command.reason == session.hold == "shutdown"


def test_arming_brings_back_the_decoder_after_a_fault_and_an_emergency_stop(model, monkeypatch):
    with Session(playing(), model) as session:
        heard = Heard(session)
        with monkeypatch.context() as patch:
            patch.setattr(Decoder, "push", lambda decoder, samples: 1 / 0)
            heard.next(reason="fault")
        assert isinstance(session.error, ZeroDivisionError)
        session.emergency_stop()
        session.arm()
        heard.next(command="left")
        assert session.error is None


def test_a_listener_that_raises_latches_a_fault_and_the_timer_lives(model):
    session = Session(Fed(), model)
    session.subscribe(lambda event: 1 / 0)
    heard = Heard(session)
    with session:
        heard.next(reason="fault")
        session.arm()
        heard.next(reason="stale")


def test_a_source_that_raises_latches_a_fault(model):
    with Session(Fed(), model) as session:
        session.arm()
        session.source.items.put(ValueError("driver"))
        wait_for(lambda: session.hold == "fault")


def test_a_backlog_reaches_the_listeners_whole_and_the_decoder_only_in_part(model):
    session = Session(Fed(), model)
    heard = Heard(session)
    session.source.info = replace(Fed.info, burst=2.0)
    with session:
        session.arm()
        session.source.feed(10, age=10)
        session.source.feed(10)
        restart = wait_for(lambda: heard.of(Restarted))[0]
        wait_for(lambda: any(event.decision for event in heard.of(Issued)))
    assert sum(len(event.chunk.times) for event in heard.of(Samples)) == 20 * SFREQ
    assert restart.sample >= (20 - BACKLOG - WINDOW) * SFREQ - 1
    assert (20 * SFREQ - restart.sample) % model.layout.hop == 0, "the last hop ends with the backlog"


def test_a_wrong_unit_is_a_fault_that_says_so(model):
    source = Fed()
    source.info = replace(Fed.info, burst=2.0)
    with Session(source, model) as session:
        source.feed(1.6, scale=1e-6)
        wait_for(lambda: session.hold == "fault")
        assert "unit is probably wrong" in str(session.error)


def test_another_model_disarms_and_takes_over(model):
    other = replace(model, notes=("another",))
    with Session(playing(), model) as session:
        heard = Heard(session)
        session.arm()
        session.set_model(other)
        wait_for(lambda: any(event.model is other for event in heard.of(Restarted)))
        assert session.hold == "disarmed"


def test_without_a_model_it_only_acquires():
    with Session(playing()) as session:
        heard = Heard(session)
        heard.next(reason="disarmed")
        wait_for(lambda: heard.of(Samples))
        with pytest.raises(rtbci.RtbciError, match="no model"):
            session.arm()
        heard.unsubscribe()
    assert heard.of(Issued)[-1].command.reason != "shutdown"


@pytest.mark.parametrize("output", ["serial:/dev/no-such-port-{}", "ros:ws://127.0.0.1:{}"])
@pytest.mark.parametrize("level", ["practice", "chance", "unjudged"])
def test_hardware_needs_a_fit_model_or_an_override(model, output, level, request):
    session = Session(Fed(), replace(model, verdict=Verdict(level, "Not yet.")), [output.format(free_port())])
    request.addfinalizer(session.close)
    with pytest.raises(rtbci.RtbciError, match=r"Not yet.*--allow-unfit"):
        session.arm()
    assert session.hold == "disarmed"
    session.arm(override=True)
    assert session.hold is None
    session.set_model(replace(model, verdict=Verdict("fit", "Good.")))
    session.arm()
    assert session.hold is None


@pytest.mark.parametrize("started", [False, True])
def test_the_source_is_closed_once(model, started):
    session = Session(Fed(), model)
    if started:
        session.start()
    session.close()
    session.close()
    assert wait_for(lambda: session.source.closed) == 1
