"""Frames a second of the dashboard with 64 simulated channels at 1 kHz, decoding and recording.

    python benchmarks/dashboard.py [--seconds 20] [--size 1920x1080]

The window and the engine run in two processes, as they do in `rtbci`. A frame counts only if the traces
were painted with samples that the frame before did not have; the source delivers 32 blocks a second.
Then the window's thread is blocked for five seconds, to see whether the commands notice.
Without a display the window is drawn offscreen, which leaves out the copy to the screen.
"""

import argparse
import os
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from PySide6.QtCore import QEvent, QEventLoop, QObject, QTimer
from PySide6.QtWidgets import QApplication

from rtbci.dashboard.opening import Opening
from rtbci.dashboard.preferences import Preferences
from rtbci.dashboard.theme import apply_theme
from rtbci.dashboard.views.traces import TracesView
from rtbci.dashboard.window import Window
from rtbci.lab.children import Child
from rtbci.lab.demo import demo_model
from rtbci.lab.engine import Engine
from rtbci.lab.link import Remote, serve
from rtbci.signals.lsl import now

SOURCE = "sim,channels=64,sfreq=1000"
TARGET = 30
FREEZE = 5.0


class FrameCounter(QObject):
    def __init__(self, window):
        super().__init__()
        self.times, self._scene, self._count = [], window.console.scene, None
        for view in window.findChildren(TracesView):
            view.installEventFilter(self)

    def eventFilter(self, watched, event):
        scope = self._scene.scope
        if event.type() == QEvent.Type.Paint and scope and scope.count != self._count:
            self._count = scope.count
            self.times.append(time.perf_counter())
        return False


def run_engine(connection, folder):
    engine = Engine()
    engine.use_model(demo_model(), "demo")
    engine.connect(SOURCE)
    engine.record(folder / "benchmark.xdf")
    engine.arm(now())
    serve(engine, connection)


def spin(seconds):
    loop = QEventLoop()
    QTimer.singleShot(round(1000 * seconds), loop.quit)
    loop.exec()


def measure_page(window, counter, title, seconds):
    window.go(title)
    spin(6)
    counter.times.clear()
    busy = time.process_time()
    spin(seconds)
    rate, gaps = len(counter.times) / seconds, 1000 * np.diff(counter.times)
    print(
        f"{title:<7} {rate:5.1f} frames a second (target {TARGET}); between frames {np.median(gaps):.0f} ms, "
        f"99th percentile {np.percentile(gaps, 99):.0f} ms; "
        f"{(time.process_time() - busy) / seconds:.0%} of a core"
    )
    return rate


def measure_freeze(remote):
    """Blocks this thread, and then reads the commands of that time from the updates that have waited."""
    start = now()
    while now() < start + FREEZE:
        pass
    issued = []
    while not issued or issued[-1].command.time < start + FREEZE:
        issued += [each for update in remote.updates() for each in update.batch.commands]
    during = [each for each in issued if each.decision and start <= each.command.time < start + FREEZE]
    delays = 1000 * np.array([each.processing for each in during])
    print(
        f"Blocked for {FREEZE:g} s: {len(during)} commands, at most "
        f"{1000 * np.diff([each.command.time for each in during]).max():.0f} ms apart; "
        f"from sample to command {np.median(delays):.1f} ms, at most {delays.max():.1f} ms"
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seconds", type=float, default=20, help="for each page")
    parser.add_argument("--size", default="1920x1080")
    arguments = parser.parse_args()
    if sys.platform == "linux" and not {"DISPLAY", "WAYLAND_DISPLAY"} & set(os.environ):
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    application = QApplication([])
    apply_theme(application)
    with tempfile.TemporaryDirectory() as folder:
        engine = Child(run_engine, Path(folder))
        remote = Remote(engine.connection)
        window = Window(remote, Opening(), Preferences(Path(folder) / "dashboard.ini"))
        window.resize(*map(int, arguments.size.split("x")))
        window.show()
        counter = FrameCounter(window)
        engine.connection.poll(120)
        print(f"{SOURCE}, {window.width()}×{window.height()} on {application.platformName()}")
        rates = [measure_page(window, counter, title, arguments.seconds) for title in ("Signal", "Drive")]
        measure_freeze(remote)
        window.close()
        engine.end(5)
    return int(min(rates) < TARGET)


if __name__ == "__main__":
    sys.exit(main())
