"""Whether reading a file takes time and memory in proportion to its length.

    python benchmarks/file_scaling.py [--minutes N]

Each kind of file is made of noise at one length and at ten times that, and read to its last sample with its
trials. Time is CPU time. Memory is the peak that tracemalloc sees, in a second reading.
"""

import argparse
import sys
import tempfile
import time
import tracemalloc
from pathlib import Path

import numpy as np
from scipy.io import savemat

import rtbci
from rtbci.recordings.trials import trials

sys.path.insert(0, str(Path(__file__).parents[1]))
from tests.recordings.formats import making

SFREQ, NAMES, LABELS = making.SFREQ, making.NAMES, "*1=left,*2=right"


def table(path, data, rows):
    clock, classes = (rows % 1000 / SFREQ).round(3), 1 + rows // 1000 % 2
    making.saved(path, making.text_table(["time", "trial", "y", *NAMES], clock, rows // 1000, classes, *data))


def lossy_table(path, data, rows):
    clock = 1.7e12 + 40 * (rows // 10 + np.repeat(np.cumsum(data[0, ::10] > 30), 10))
    making.saved(path, making.text_table(["Time", "Counter", *NAMES], clock, rows % 129, *data))


def listed(path, data, rows):
    making.edf(path, data=data)
    onsets = rows[::25] / SFREQ
    cues = making.text_table(
        ["onset", "label"], onsets, [f"trial{t // 5:.0f}_{1 + t // 5 % 2:.0f}" for t in onsets]
    )
    making.saved(path.with_name(f"{path.stem}_events.csv"), cues)


def xdf(path, data, rows):
    cues = making.xdf_stream(2, "cues", "Markers", rows[::250] / SFREQ, ["1"] * len(rows[::250]))
    making.xdf(path, making.xdf_stream(1, "amp", "EEG", rows / SFREQ, data.T, SFREQ, NAMES), cues)


def cut_trials(path, data, rows):
    savemat(path, {"x": data.reshape(3, -1, 1000).transpose(0, 2, 1), "y": 1 + rows[::1000] % 2, "fs": SFREQ})


KINDS = {
    "stacked.csv": table,
    "lossy.csv": lossy_table,
    "listed.edf": listed,
    "run.xdf": xdf,
    "trials.mat": cut_trials,
    "run.hdf5": lambda path, data, rows: making.grecorder(path, data),
}


def read(path):
    recording = rtbci.read_recording(path, LABELS)
    return recording.read(), trials(recording)


def measure(path, minutes):
    rows = np.arange(round(minutes * 15) * 1000)
    KINDS[path.name](path, np.random.default_rng(0).normal(0, 20, (3, len(rows))).round(2), rows)
    read(path)
    began = time.process_time()
    read(path)
    seconds = time.process_time() - began
    tracemalloc.start()
    read(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return np.array([seconds, peak / 1e6])


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--minutes", type=float, default=5, help="the shorter length (default: %(default)s)")
    minutes = parser.parse_args().minutes
    with tempfile.TemporaryDirectory() as folder:
        for name in KINDS:
            short, long = (measure(Path(folder, name), length) for length in (minutes, 10 * minutes))
            times, sizes = long / short
            print(f"{name:12} {long[0]:5.2f} s ({times:4.1f} times)  {long[1]:4.0f} MB ({sizes:4.1f} times)")


if __name__ == "__main__":
    main()
