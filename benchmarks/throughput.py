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
from rtbci.decoding.decoder import Decoder
from rtbci.signals.stream import Array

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


def hop_cost(decoder: Decoder, samples: Array) -> float:
    """In milliseconds."""
    started = time.perf_counter()
    hops = len(decoder.push(samples))
    return 1000 * (time.perf_counter() - started) / hops


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("run", type=Path)
    parser.add_argument("--model", type=Path, required=True)
    arguments = parser.parse_args()
    run = rtbci.read_recording(arguments.run)
    print(f"rtbci --help: {seconds_for('--help'):.2f} s")
    speed = run.duration / seconds_for("decode", arguments.run, "--model", arguments.model)
    print(f"rtbci decode: {speed:.0f} times real time, start-up included")
    model, minute = rtbci.load_model(arguments.model), run.read(0, round(60 * run.sfreq))
    young, old = (rtbci.make_decoder(model, run.sfreq, run.ch_names) for _ in range(2))
    with threadpool_limits(1):
        for _ in range(MINUTES):
            old.push(minute)
        # They take turns, as the machine's speed drifts by more than any growth would show.
        costs = [[hop_cost(decoder, minute) for decoder in (young, old)] for _ in range(REPEATS)]
    first, last = np.median(costs, axis=0)
    print(f"A hop takes {first:.2f} ms in the first {REPEATS} minutes, and {last:.2f} ms after {MINUTES}.")


if __name__ == "__main__":
    main()
