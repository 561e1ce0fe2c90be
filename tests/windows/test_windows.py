"""What only Windows does. `.ci/wine` runs these under Wine."""

import os
import subprocess
import sys
import threading
from pathlib import Path
from subprocess import PIPE

import psutil
import pytest

from rtbci.outputs.base import Context
from rtbci.outputs.worker import open_outputs
from rtbci.recordings.xdf_writer import XdfWriter
from rtbci.signals.errors import RtbciError
from rtbci.signals.files import write_whole
from tests.receiving import opened
from tests.support import wait_for

pytestmark = pytest.mark.skipif(os.name != "nt", reason="needs Windows")

ROOT = Path(__file__).parents[2]
WAITER = """
import os, time
from rtbci.cli.terminal import interruption, wait
with interruption() as interrupted:
    print(os.getpid(), flush=True)
    wait(interrupted, 60, lambda: False)
    time.sleep(1)
    print("in order" if interrupted.is_set() else "never told", flush=True)
"""
STARTER = f"import start, sys; sys.exit(start.run_on_windows([sys.executable, '-c', {WAITER!r}]))"
PRESS = """
import ctypes, sys
kernel, process = ctypes.WinDLL("kernel32"), int(sys.argv[1])
kernel.FreeConsole()
sys.exit(not (kernel.AttachConsole(process) and kernel.GenerateConsoleCtrlEvent(0, 0)))
"""


def python(code, **options):
    return subprocess.Popen([sys.executable, "-c", code], stdout=PIPE, text=True, cwd=ROOT, **options)


@pytest.mark.parametrize("code", [WAITER, STARTER], ids=["rtbci", "start.py"])
def test_ctrl_c_ends_a_command_in_order(code):
    with python(code, creationflags=subprocess.CREATE_NEW_CONSOLE) as process:
        waiter = process.stdout.readline().strip()
        subprocess.run([sys.executable, "-c", PRESS, waiter], capture_output=True)
        assert (process.communicate()[0], process.returncode) == ("in order\n", 0)


@pytest.mark.parametrize("event", [1, 2], ids=["Ctrl-Break", "closing the console"])
def test_other_events_of_the_console_leave_time_to_end_in_order(event):
    """Wine delivers neither, so the process runs the system's routine for them itself."""
    routine = f"threading.Thread(target=ctypes.WinDLL('kernel32').CtrlRoutine, args=[{event}]).start()"
    with python(
        "import ctypes, threading" + WAITER.replace("print(os.getpid(), flush=True)", routine)
    ) as process:
        assert process.communicate()[0] == "in order\n"


def test_rtbci_does_not_outlive_start_py():
    with python(STARTER) as process:
        waiter = psutil.Process(int(process.stdout.readline()))
        process.kill()
        wait_for(lambda: not waiter.is_running())


def test_training_gives_way():
    code = "import psutil, rtbci.signals.system as s; s.lower_priority(); print(int(psutil.Process().nice()))"
    with python(code) as process:
        assert int(process.stdout.read()) == psutil.BELOW_NORMAL_PRIORITY_CLASS


@pytest.mark.parametrize("name", ["12:30.xdf", "NUL.xdf", "com1", "what?.xdf"])
def test_a_name_that_would_lose_the_file_is_refused(tmp_path, name):
    for write in (XdfWriter, lambda path: write_whole(path, b"x")):
        with pytest.raises(RtbciError, match="Windows reserves"):
            write(tmp_path / name)


def test_a_file_that_a_scanner_holds_for_a_moment_is_replaced(tmp_path):
    (path := tmp_path / "conny.rtbci").write_bytes(b"old")
    with path.open("rb") as held:
        with pytest.raises(RtbciError, match="Cannot write"):
            write_whole(path, b"new")
        threading.Timer(0.1, held.close).start()
        write_whole(path, b"new")
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [b"new"]


def test_a_com_port_has_one_name_and_a_missing_one_is_said_plainly():
    with pytest.raises(RtbciError, match="given twice"):
        open_outputs(["serial:com213", r"serial:\\.\COM213"], Context(False, print))
    with pytest.raises(ConnectionError, match=r"^No such file"), opened("serial:COM213"):
        pass
