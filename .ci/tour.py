"""Uses the real command as an operator would, on whichever system this is: `python .ci/tour.py WINDOW.png`.

The EEG is simulated, and the folder has a space, a comma and letters of several alphabets in its name.
"""

import json
import os
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

RTBCI = [sys.executable, "-m", "rtbci"]
PATIENCE = 600
Process = subprocess.Popen[str]


def finish(*arguments: object) -> str:
    """Run a command to its end, and return what it printed."""
    print("rtbci", *map(ascii, map(str, arguments)))
    done = subprocess.run([*RTBCI, *map(str, arguments)], capture_output=True, timeout=PATIENCE)
    said = done.stderr.decode("ascii", "backslashreplace")
    assert done.returncode == 0 and "Traceback" not in said, f"status {done.returncode}\n{said}"
    return done.stdout.decode(errors="replace")


@contextmanager
def running(*arguments: object) -> Iterator[Process]:
    print("rtbci", *map(ascii, map(str, arguments)), "&")
    with subprocess.Popen([*RTBCI, *map(str, arguments)], stdout=subprocess.PIPE, text=True) as process:
        limit = threading.Timer(PATIENCE, process.kill)
        limit.start()
        try:
            yield process
        finally:
            limit.cancel()
            process.kill()


def hear(process: Process, wanted: Callable[[dict[str, Any]], bool]) -> dict[str, Any]:
    assert process.stdout
    for message in map(json.loads, process.stdout):
        if wanted(message):
            return message
    raise AssertionError(f"{process.args!a} ended without the message")


def moves(message: dict[str, Any]) -> bool:
    return bool(message["command"] != "stop")


def drive_and_kill(folder: Path, model: Path) -> None:
    record, name = folder / "drive.xdf", f"tour-{os.getpid()}"
    run = ("run", "--source", f"lsl:{name}", "--model", model, "--headless", "--arm", "--allow-unfit")
    outputs = ("--output", f"lsl:{name}-commands", "--output", "ws:18765")
    with (
        running("listen", f"lsl:{name}-commands") as by_lsl,
        running("listen", "ws:18765") as by_websocket,
        running("replay", folder / "day1.xdf", "--name", name, "--loop"),
    ):
        assert any(f"lsl:{name}" in finish("devices") for _ in range(10))
        with running(*run, *outputs, "--record", record) as decoder:
            for listener in (by_lsl, by_websocket):
                print("  heard", hear(listener, moves)["command"])
            second = subprocess.run([*RTBCI, *map(str, run), *outputs], capture_output=True, timeout=PATIENCE)
            assert second.returncode == 2 and b"in use" in second.stderr, second
            with running("listen", "ws:18765") as witness:
                hear(witness, moves)
                decoder.kill()
                hear(witness, lambda message: message["time"] is None and not moves(message))
                print("  killed; the receiver stopped by itself")
        # The dead run's names are free again, and a reader that leaves ends the run.
        with running(*run, *outputs[:2], "--output", "stdout", "--duration", 3) as again:
            assert again.communicate()[0] and again.returncode == 0
        with running(*run, "--output", "stdout") as piped:
            hear(piped, lambda message: True)
            assert piped.stdout
            piped.stdout.close()
            assert piped.wait() == 0
    assert json.loads(finish("info", record, "--json"))["duration"] > 1


def main(picture: Path) -> None:
    with tempfile.TemporaryDirectory(prefix="Doe, Zoë Иванова ") as name:
        folder = Path(name)
        model = folder / "me.rtbci"
        source = ("--source", "sim,speed=16,skill=1", "--headless", "--runs", 2, "--trials", 5)
        finish("calibrate", *source, "-o", folder / "day1.xdf")
        # Windows' shells leave wildcards to the program.
        files = folder / ("day*.xdf" if os.name == "nt" else "day1.xdf")
        finish("train", files, "--recipe", "riemann", "-o", model)
        drive_and_kill(folder, model)
        window = ("--source", f"file:{folder / 'day1.xdf'},loop=1", "--model", model, "--duration", 5)
        finish("run", *window)
        finish("demo", "--screenshot", picture)
    print("All went well. Look at", picture)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
