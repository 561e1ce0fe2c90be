import json
import os
import signal
import subprocess
import threading

import pytest

import rtbci
from rtbci.cli.headless import run_headless
from rtbci.cli.terminal import interruption
from rtbci.decoding.decoder import Decoder
from rtbci.live.session import Session
from rtbci.sources.file import FileSource
from tests.faults.tones import tone_model, tone_recording
from tests.support import rtbci_process, wait_for


@pytest.fixture
def session():
    session = Session(FileSource(tone_recording(["left"]), loop=True), tone_model())
    session.arm()
    return session


def test_a_signal_stops_the_session_though_the_terminal_is_stalled(session):
    def stalled_terminal(event):
        if session.hold is None:
            signal.raise_signal(signal.SIGTERM)
            wait_for(lambda: session.hold == "shutdown")

    assert run_headless(session, None, show=stalled_terminal) == 0


def test_an_internal_fault_is_told_and_fails_the_run(session, monkeypatch, caplog):
    monkeypatch.setattr(Decoder, "push", lambda decoder, samples: 1 / 0)
    caplog.set_level("INFO")
    ender = threading.Thread(
        target=lambda: wait_for(lambda: "Stop: fault" in caplog.text) and session.close()
    )
    ender.start()
    assert run_headless(session, 60) == 1
    ender.join()
    assert "ZeroDivisionError" in caplog.text


@pytest.mark.skipif(os.name != "posix", reason="needs SIGHUP")
def test_nohup_is_respected():
    before = signal.signal(signal.SIGHUP, signal.SIG_IGN)
    try:
        with interruption():
            assert signal.getsignal(signal.SIGHUP) == signal.SIG_IGN
    finally:
        signal.signal(signal.SIGHUP, before)


@pytest.mark.skipif(os.name != "posix", reason="needs EPIPE")
def test_the_run_ends_quietly_when_its_only_reader_has_had_enough(tmp_path):
    rtbci.save_model(tone_model(), tmp_path / "m.rtbci")
    line = ("run", "--source", "sim", "--model", tmp_path / "m.rtbci", "--headless", "--output", "stdout")
    with rtbci_process(*line, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert json.loads(process.stdout.readline())["command"] == "stop"
        process.stdout.close()
        assert process.wait(30) == 0
        assert "failed" not in process.stderr.read()
