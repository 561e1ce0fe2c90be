"""How much real EEG the quality check judges bad: the figures of docs/signal.md.

    python benchmarks/quality.py [--data FOLDER] [--gain FACTOR] [--each]

Every recording is checked on the channels that `auto` would use. As in training, the first recording of a
person tells which channels are dead and which are bridged already.
"""

import argparse
import os
import time
from collections import Counter
from dataclasses import replace
from itertools import groupby
from pathlib import Path

import rtbci
from rtbci.decoding.frontend import FrontEnd
from rtbci.dsp.montage import derive
from rtbci.dsp.quality import Known
from rtbci.dsp.survey import excerpts, survey
from rtbci.features.base import Layout
from rtbci.signals.recording import Recording

SETS = {"eegmmidb": ("*/*.edf", 4), "grasp": ("*.edf", 3), "days": ("*.xdf", 4), "eegmat": ("*.edf", 9)}
"""Each set's files, and how many letters of their names tell the person."""


def read(path: Path, gain: float) -> Recording:
    recording = rtbci.read_recording(path, unit="uV" if path.parent.name == "grasp" else None)
    return replace(recording, fetch=lambda start, stop: gain * recording.fetch(start, stop))


def judge_person(runs: list[Recording]) -> Counter[str]:
    """Hops in all, and with each fault; and the seconds that the check took."""
    first = runs[0]
    found = survey(first.info, excerpts(first))
    alive = [name for name, share in zip(first.ch_names, found.own_share, strict=True) if share < 0.2]
    layout = Layout(first.sfreq, derive(alive, "sensorimotor", "monopolar").inputs)
    counts: Counter[str] = Counter()
    for run in runs:
        front = FrontEnd(run.info, layout, Known(found.close))
        for start, stop in run.segments():
            front.reset()
            samples, started = run.read(start, stop), time.perf_counter_ns()
            hops = list(front.push(samples))
            counts.update(hops=len(hops), nanoseconds=time.perf_counter_ns() - started)
            counts.update(
                hop.problem.split(":")[0] or "settling" for hop in hops if hop.problem or hop.settling
            )
    return counts


def print_row(name: str, counts: Counter[str]) -> None:
    faults = {word: count for word, count in counts.most_common() if word not in ("hops", "nanoseconds")}
    hops = counts["hops"]
    causes = ", ".join(f"{word} {count / hops:.2%}" for word, count in faults.items())
    cells = (name, f"{sum(faults.values()) / hops:.2%}", causes, f"{counts['nanoseconds'] / hops / 1000:.0f}")
    print(f"| {' | '.join(cells)} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--data", type=Path, default=os.environ.get("RTBCI_DATA"), help="default: RTBCI_DATA")
    parser.add_argument("--gain", type=float, default=1.0, help="scale the EEG, to stand for quieter people")
    parser.add_argument("--each", action="store_true", help="give each person's figures too")
    arguments = parser.parse_args()
    if not arguments.data:
        parser.error("set RTBCI_DATA or --data to the folder that holds the recordings")
    print("| Recordings | Judged bad | As | µs a hop |\n|---|---|---|---|")
    everything: Counter[str] = Counter()
    for name, (pattern, letters) in SETS.items():
        whole: Counter[str] = Counter()
        paths = sorted((arguments.data / name).glob(pattern))
        for person, own in groupby(paths, lambda path, letters=letters: path.name[:letters]):
            counts = judge_person([read(path, arguments.gain) for path in own])
            whole += counts
            if arguments.each:
                print_row(person, counts)
        if whole:
            print_row(name, whole)
        everything += whole
    print_row("all", everything)


if __name__ == "__main__":
    main()
