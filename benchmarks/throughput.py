"""How fast `rtbci --help` and `rtbci decode` are, and whether a hop costs more as the stream grows.

python benchmarks/throughput.py RUN.edf --model MODEL
"""

import argparse
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

import rtbci

REPEATS = 5
MINUTES = 60


def seconds_for(*arguments: str | Path) -> float:
    """The median time of a whole command, from starting Python to its exit."""
    times = []
    for _ in range(REPEATS):
        started = time.perf_counter()
        subprocess.run([sys.executable, "-m", "rtbci", *arguments], stdout=subprocess.DEVNULL, check=True)
        times.append(time.perf_counter() - started)
    return float(np.median(times))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("run", type=Path)
    parser.add_argument("--model", type=Path, required=True)
    arguments = parser.parse_args()
    run = rtbci.read_recording(arguments.run)
    print(f"rtbci --help: {seconds_for('--help'):.2f} s")
    speed = run.duration / seconds_for("decode", arguments.run, "--model", arguments.model)
    print(f"rtbci decode: {speed:.0f} times real time, start-up included")
    decoder = rtbci.make_decoder(rtbci.load_model(arguments.model), run.sfreq, run.ch_names)
    minute, costs = run.read(0, round(60 * run.sfreq)), []
    with threadpool_limits(1):
        for _ in range(MINUTES):
            started = time.perf_counter()
            hops = len(decoder.push(minute))
            costs.append(1000 * (time.perf_counter() - started) / hops)
    first, last = np.median(costs[:5]), np.median(costs[-5:])
    print(f"A hop takes {first:.2f} ms in the first five minutes, and {last:.2f} ms after {MINUTES}.")


if __name__ == "__main__":
    main()
