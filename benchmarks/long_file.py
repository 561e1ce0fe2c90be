"""How soon `rtbci replay` plays a two-hour, 64-channel EDF of noise, and how much memory it takes.

    python benchmarks/long_file.py [--sfreq HZ] [--speed X]

The start is the time from launching the process to a subscriber's first sample. Memory is the largest
resident size seen until the file has played to its end. All traffic stays on this machine.
"""

import argparse
import subprocess
import sys
import tempfile
import time
import uuid
from pathlib import Path

import edfio
import numpy as np
import psutil

from rtbci.signals import lsl

SECONDS, CHANNELS = 7200, 64
MOST_SECONDS, MOST_MEGABYTES = 3.0, 400


def make_file(path: Path, sfreq: int) -> None:
    """EDF+ with a cue every 8 s."""
    noise = np.random.default_rng(0).normal(0, 20, SECONDS * sfreq)
    signals = [
        edfio.EdfSignal(np.roll(noise, 999 * row), sfreq, label=f"E{row + 1}", physical_dimension="uV")
        for row in range(CHANNELS)
    ]
    cues = [edfio.EdfAnnotation(onset, 4, "left") for onset in range(0, SECONDS, 8)]
    edfio.Edf(signals, annotations=cues).write(path)


def measure(path: Path, speed: float) -> tuple[float, float]:
    """Seconds to the first sample, and the peak of memory in MB."""
    pylsl, name = lsl.library(), f"long-file-{uuid.uuid4().hex[:8]}"
    command = [sys.executable, "-m", "rtbci", "replay", str(path), "--name", name, "--speed", str(speed)]
    launched = time.perf_counter()
    with psutil.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        try:
            while not (found := pylsl.resolve_byprop("name", name, timeout=0.1)):
                if process.poll() is not None:
                    sys.exit(process.stderr.read())
            inlet = pylsl.StreamInlet(found[0])
            if inlet.pull_sample(timeout=30)[0] is None:
                sys.exit("The stream appeared, but sent nothing.")
            start, peak = time.perf_counter() - launched, 0
            while process.poll() is None:
                peak = max(peak, process.memory_info().rss)
                inlet.flush()
                time.sleep(0.02)
        finally:
            if process.poll() is None:
                process.kill()
    return start, peak / 1e6


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--sfreq", type=int, default=500, metavar="HZ")
    parser.add_argument("--speed", type=float, default=100, metavar="X")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "long.edf")
        make_file(path, arguments.sfreq)
        print(f"{CHANNELS} channels, {arguments.sfreq} Hz, {SECONDS} s: {path.stat().st_size / 1e6:.0f} MB")
        start, peak = measure(path, arguments.speed)
    print(f"first sample after {start:.2f} s (target {MOST_SECONDS:g} s)")
    print(f"peak memory {peak:.0f} MB (target {MOST_MEGABYTES} MB)")
    return int(start > MOST_SECONDS or peak > MOST_MEGABYTES)


if __name__ == "__main__":
    sys.exit(main())
