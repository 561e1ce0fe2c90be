import threading
from contextlib import closing

import psutil
import pytest
import pyxdf

from rtbci.dashboard.boot import why_not_loaded
from rtbci.dashboard.launch import Display, NoWindow
from rtbci.dashboard.opening import Opening
from rtbci.lab.engine import Engine
from rtbci.live.events import Issued
from rtbci.signals.errors import RtbciError
from rtbci.signals.lsl import now
from rtbci.sources.simulated import SimulatedSource
from tests.ports import free_port
from tests.support import wait_for


def test_a_frozen_window_disarms_hardware_and_a_killed_one_stops_and_saves(
    sim_model, tmp_path, monkeypatch, caplog
):
    """The window's whole process stands still, for five seconds of a stream that overfills the pipe."""
    stalled, issued, errors = threading.Event(), [], []
    with Display() as display, closing(Engine()) as engine:
        window = psutil.Process(display._child._process.pid)
        engine.use_model(sim_model, "test", known=True)
        engine.connect("sim,channels=64,sfreq=1000", [f"udp:{free_port()}"])
        engine._session.subscribe(lambda event: isinstance(event, Issued) and issued.append(event))
        engine.arm_hardware(now(), override=True)
        engine.record(tmp_path / "a.xdf")

        def show():
            with pytest.raises(RtbciError, match="window failed") as caught:
                display.show(engine, Opening("Drive"), lambda: False)
            errors.append(caught.value)

        display.prepare()
        window.suspend()
        thread = threading.Thread(target=show, daemon=True)
        thread.start()
        wait_for(lambda: sum(event.decision is not None for event in issued) >= 5 * 16)
        wait_for(lambda: not engine._session.board.hardware_armed)
        assert "the window stopped answering" in caplog.text and engine._session.hold is None
        assert len(engine.feed._samples) > 50, "the pipe never filled"
        monkeypatch.setattr(SimulatedSource, "read", lambda source, timeout: stalled.wait(timeout) or None)
        wait_for(lambda: issued[-1].command.reason == "stale")
        assert window.status() == psutil.STATUS_STOPPED
        window.kill()
        thread.join(30)
    assert errors and issued[-1].command.reason == "shutdown"
    assert all("footer" in stream for stream in pyxdf.load_xdf(tmp_path / "a.xdf")[0])


def test_a_platform_that_qt_cannot_start_is_a_message_and_no_crash(monkeypatch):
    monkeypatch.setenv("QT_QPA_PLATFORM", "absent")
    with pytest.raises(NoWindow, match=r"Qt cannot open a window: .*(absent|\.so)"):
        Display()


def test_a_missing_library_is_named(tmp_path, monkeypatch):
    (tmp_path / "PySide6.py").write_text("raise ImportError('libEGL.so.1: cannot open shared object file')")
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(NoWindow, match=r"libEGL\.so\.1.*apt install libegl1"):
        Display()


def test_a_plugin_that_does_not_load_is_explained_by_the_system(tmp_path):
    (tmp_path / "libqxcb.so").write_text("no library")
    assert "libqxcb.so" in why_not_loaded(tmp_path / "libqxcb.so")
    assert not why_not_loaded(tmp_path / "absent.so")
