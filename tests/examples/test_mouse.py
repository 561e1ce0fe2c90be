import os
import shutil
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

from tests.ports import free_port
from tests.receiving import opened, repeating
from tests.support import wait_for

EXAMPLE = Path(__file__).parents[2] / "examples/mouse.py"


@contextmanager
def running(line, **options):
    with subprocess.Popen(line, text=True, **options) as process:
        try:
            yield process
        finally:
            process.terminate()


@pytest.mark.skipif(
    not (shutil.which("Xvfb") and shutil.which("xdotool")), reason="needs Debian's xvfb and xdotool"
)
def test_the_real_pointer_follows_the_commands():
    address = f"ws:{free_port()}"
    xvfb = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-noreset", "-screen", "0", "2000x2000x8"]
    with running(xvfb, stdout=subprocess.PIPE) as screen:
        env = os.environ | {"DISPLAY": f":{screen.stdout.readline().strip()}", "QT_QPA_PLATFORM": "xcb"}
        probe = [sys.executable, "-c", "from PySide6.QtGui import QGuiApplication as App; App([])"]
        if subprocess.run(probe, env=env, capture_output=True).returncode:
            pytest.skip("needs the libraries of Qt's X11 plug-in, such as Debian's libxcb-cursor0")

        def pointer():
            words = subprocess.check_output(["xdotool", "getmouselocation"], env=env, text=True).split()
            return int(words[0].removeprefix("x:")), int(words[1].removeprefix("y:"))

        with running([sys.executable, EXAMPLE, address], env=env), opened(address) as output:
            with repeating(output, "left"):
                wait_for(lambda: pointer()[0] < 980)
            assert pointer()[1] == 1000
            with repeating(output, "right"):
                wait_for(lambda: pointer()[0] > 1000)
            with repeating(output, "forward"):
                wait_for(lambda: pointer()[1] < 980)
