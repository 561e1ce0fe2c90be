"""Seconds from starting the demo to a moving picture, in a window and in the terminal. Linux, with Xvfb.

    python benchmarks/demo_start.py [--beside FOLDER] [--repeats 3] [--start-py]

`--beside` measures another checkout in turns with this one. Each runs as `python -m rtbci demo`, with the
bytecode that an installation has, or with `--start-py` as `python3 start.py demo` in its own `.venv`.
The first start in each view is not timed. "No model kept" starts with an empty cache.
The window moves from the first of five screens in a row, 0.1 s apart, that each differ from the one before;
the terminal from its first line of status.
"""

import argparse
import os
import pty
import re
import select
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parent.parent
LOOK, IN_A_ROW = 0.1, 5
PATIENCE = 900
"""Seconds, enough for start.py to install."""


@contextmanager
def running(command, **options):
    with subprocess.Popen(command, **options) as process:
        try:
            yield process
        finally:
            process.terminate()


@contextmanager
def virtual_screen(folder):
    """The name of a display, and its memory."""
    command = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-noreset", "-screen", "0", "1440x900x24"]
    with running([*command, "-fbdir", folder], stdout=subprocess.PIPE, text=True) as server:
        name = f":{server.stdout.readline().strip()}"
        yield name, np.memmap(folder / "Xvfb_screen0", np.uint8, "r")


def looks(process, began):
    while time.monotonic() < began + PATIENCE and process.poll() is None:
        yield time.monotonic() - began
    sys.exit(f"{process.args} showed nothing that moves. Run it by hand to see why.")


def in_window(command, folder, environment, screen):
    name, memory = screen
    began, before, changes = time.monotonic(), np.array(memory), []
    environment = environment | {"DISPLAY": name}
    with running(command, cwd=folder, env=environment, stderr=subprocess.DEVNULL) as process:
        for seconds in looks(process, began):
            picture = np.array(memory)
            changes, before = [] if np.array_equal(picture, before) else [*changes, seconds], picture
            if len(changes) == IN_A_ROW:
                return changes[0]
            time.sleep(LOOK)


def in_terminal(command, folder, environment, screen):
    ours, theirs = pty.openpty()
    began, shown = time.monotonic(), b""
    with (
        os.fdopen(ours, "rb", buffering=0) as terminal,
        os.fdopen(theirs, "wb") as output,
        running(command, cwd=folder, env=environment, stdout=output, stderr=output) as process,
    ):
        for seconds in looks(process, began):
            if re.search(rb"\d\.\d s  ", shown):
                return seconds
            if select.select([terminal], [], [], LOOK)[0]:
                shown += terminal.read(4096)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--beside", type=Path, metavar="FOLDER")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--start-py", action="store_true")
    arguments = parser.parse_args()
    folders = [ROOT, *([arguments.beside.resolve()] if arguments.beside else [])]
    command = ["python3", "start.py"] if arguments.start_py else [sys.executable, "-m", "rtbci"]
    with tempfile.TemporaryDirectory() as scratch, virtual_screen(Path(scratch)) as screen:
        unset = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM", "PYTHONPATH")
        plain = {key: value for key, value in os.environ.items() if key not in unset}
        plain["XDG_CONFIG_HOME"] = scratch
        if not arguments.start_py:
            plain |= {"PYTHONPYCACHEPREFIX": f"{scratch}/bytecode", "PYTHONDONTWRITEBYTECODE": ""}

        def start(view, folder, kept):
            cache = f"{scratch}/cache" if kept else tempfile.mkdtemp(dir=scratch)
            return view([*command, "demo"], folder, plain | {"XDG_CACHE_HOME": cache}, screen)

        for folder in folders:
            start(in_terminal, folder, kept=True)
            start(in_window, folder, kept=True)
        print(f"| Seconds: median (least to most) | {' | '.join(folder.name for folder in folders)} |")
        print("|---" * (1 + len(folders)) + "|")
        for title, view in (("Window", in_window), ("Terminal", in_terminal)):
            for kept in (True, False):
                turns = [[start(view, folder, kept) for folder in folders] for _ in range(arguments.repeats)]
                cells = [
                    f"{statistics.median(times):.1f} ({min(times):.1f} to {max(times):.1f})"
                    for times in zip(*turns, strict=True)
                ]
                print(f"| {title}{'' if kept else ', no model kept'} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
