"""The commands that open a window, with a display and without."""

import signal
import struct
import subprocess
import sys

import psutil
import pytest
import pyxdf

from rtbci.cli import demo
from rtbci.cli.parser import make_parser
from tests.support import call, rtbci_process, wait_for


@pytest.fixture
def no_display(monkeypatch, sim_model):
    if sys.platform != "linux":
        pytest.skip("only Linux can lack a display")
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr(demo, "kept_model", lambda: sim_model)


def test_without_a_display_the_demo_runs_in_the_terminal(no_display, capsys):
    status, out, err = call(capsys, "demo", "--duration", 1)
    assert status == 0 and "no display" in err and "simulated" in err and "command" in out


def test_a_screenshot_needs_no_display(no_display, capsys, tmp_path):
    assert call(capsys, "demo", "--screenshot", tmp_path / "a.png", "--duration", 0.5)[0] == 0
    picture = (tmp_path / "a.png").read_bytes()
    assert struct.unpack(">II", picture[16:24]) == (1440, 860) and len(picture) > 40_000


def test_without_a_display_the_dashboard_and_run_say_what_to_do(no_display, capsys, sim_model_path):
    for arguments in ((), ("run", "--source", "sim", "--model", sim_model_path)):
        status, _, err = call(capsys, *arguments)
        assert status == 2 and "no display" in err and "--headless" in err


@pytest.mark.skipif(sys.platform != "linux", reason="needs SIGKILL and memory maps")
@pytest.mark.parametrize("number", [signal.SIGTERM, getattr(signal, "SIGKILL", None)])
def test_the_window_ends_with_its_engine_which_has_no_qt(sim_model_path, tmp_path, number):
    command = ("run", "--source", "sim", "--model", sim_model_path, "--output", "stdout", "--arm")
    with rtbci_process(*command, "--record", tmp_path / "a.xdf", stdout=subprocess.PIPE) as process:
        assert "warming_up" in next(line for line in process.stdout if "stale" not in line)
        engine = psutil.Process(process.pid)
        children = engine.children()
        assert children and not any("libQt6" in part.path for part in engine.memory_maps())
        process.send_signal(number)
        rest = process.stdout.read()
        status = process.wait(30)

    def gone(child):
        return not child.is_running() or child.status() == psutil.STATUS_ZOMBIE

    wait_for(lambda: all(map(gone, children)))
    if number == signal.SIGTERM:
        assert status == 0 and "shutdown" in rest.splitlines()[-1]
        assert all("footer" in stream for stream in pyxdf.load_xdf(tmp_path / "a.xdf")[0])


def test_network_counts_before_or_after_the_command():
    given = ([], ["--network"], ["devices"], ["--network", "devices"], ["devices", "--network"])
    assert [make_parser().parse_args(words).network for words in given] == [False, True, False, True, True]
