"""Running a whole command as a user would, for its time and memory."""

import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

HERE = Path(__file__).resolve().parent.parent
_LOOK_EVERY = 0.02


class Cost(NamedTuple):
    seconds: float
    megabytes: float
    """The most that the process and its children held at one time."""


def cost(checkout: Path, scratch: Path, *arguments: object) -> Cost:
    """Of Python with these arguments, on the rtbci in `checkout`.

    Bytecode is kept under `scratch`, as an installation has it. A first run has to compile it.
    """
    environment = os.environ | {"PYTHONPATH": str(checkout), "PYTHONPYCACHEPREFIX": str(scratch / "bytecode")}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    command, peak = [sys.executable, *map(str, arguments)], 0
    with tempfile.TemporaryFile() as messages:
        started = time.perf_counter()
        process = psutil.Popen(
            command, cwd=scratch, env=environment, stdout=subprocess.DEVNULL, stderr=messages
        )
        family, looks = [process], 0
        while process.poll() is None:
            with suppress(psutil.Error):
                # Finding children is far dearer than asking for their memory.
                if (looks := looks + 1) % 25 == 0 or not all(one.is_running() for one in family):
                    family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(one.memory_info().rss for one in family))
            time.sleep(_LOOK_EVERY)
        seconds = time.perf_counter() - started
        if process.returncode:
            messages.seek(0)
            last = messages.read()[-1000:].decode(errors="replace")
            sys.exit(f"{' '.join(command)} failed in {checkout}:\n{last}")
    return Cost(seconds, peak / 2**20)


def compile_imports(checkout: Path, scratch: Path) -> None:
    """Fill the cache of bytecode with what training and decoding import."""
    modules = "rtbci.cli.main, rtbci.cli.train, rtbci.cli.evaluate, rtbci.cli.decode, scipy.signal"
    cost(checkout, scratch, "-c", f"import {modules}")
