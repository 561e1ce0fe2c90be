"""The published methods on real recordings: each paper's claim beside our figures, and each recipe's speed.

    python benchmarks/methods.py [--study NAME]... [--recipe NAME]... [--fresh] [--write]

It prints the tables of docs/methods.md. A whole run takes a long while on every core, so each result is kept
in a cache, and a run that was interrupted goes on where it stopped. After a change to the code, pass --fresh.
"""

import argparse
import hashlib
import json
import os
import re
import sys
import time
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from methods_tables import CLAIMS, PEOPLE, Results, tables
from threadpoolctl import threadpool_limits

import rtbci
from rtbci.decoding.recipe import DEFAULT_RECIPE, load_recipe
from rtbci.signals.files import write_whole
from rtbci.signals.recording import Recording
from rtbci.training.evaluation import Evaluation, cross_validate
from rtbci.training.figures import SETTLED
from rtbci.training.workers import Tell, run_jobs, usable_cores

MANUAL = Path(__file__).resolve().parent.parent / "docs" / "methods.md"
CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "rtbci", "methods")


def recipes_of(study: str) -> list[str]:
    everyone = study in ("four-state", "speed")
    return [*(name for name, (_, nearest) in CLAIMS.items() if everyone or nearest == study), DEFAULT_RECIPE]


def read_runs(data: Path, study: str, person: int) -> list[Recording]:
    if study == "graz":
        return [rtbci.read_recording(data / "graz" / "dataset_BCIcomp1.mat", "graz")]
    if study == "eegmat":
        return [rtbci.read_recording(data / f"eegmat/Subject{person:02}_{n}.edf", "eegmat") for n in (1, 2)]
    runs, labels = ((4, 8, 12), "T1=left,T2=right") if study == "hands" else (range(4, 15, 2), "physionet")
    return [
        rtbci.read_recording(data / f"eegmmidb/S{person:03}/S{person:03}R{n:02}.edf", labels) for n in runs
    ]


def accuracy(runs: list[Recording], recipe: str) -> dict[str, Any]:
    (evaluation,) = cross_validate(runs, [load_recipe(recipe)], workers=1, orders=0)
    return evaluation.figures | best_moment(evaluation)


def best_moment(evaluation: Evaluation) -> dict[str, float]:
    """The share of trials that one decision gets right, at the time after the cue where it is highest."""
    trials = [(track, trial) for track in evaluation.tracks for trial in track.trials]
    delays = np.arange(SETTLED, np.median([trial.duration for _, trial in trials]), 0.25)
    right = []
    for track, trial in trials:
        estimates = track.probabilities[track.times.searchsorted(trial.onset + delays, side="right") - 1]
        chosen = estimates.argmax(axis=1) == evaluation.classes.index(trial.label)
        right.append(chosen & np.isfinite(estimates[:, 0]))
    shares = np.mean(right, axis=0)
    return {"best_accuracy": shares.max(), "best_time": delays[shares.argmax()]}


def speed(runs: list[Recording], recipe: str) -> dict[str, Any]:
    """Train on four runs, then time each decision on a fifth, which arrives a hop at a time."""
    started = time.perf_counter()
    model = rtbci.train(runs[:4], recipe)
    training = time.perf_counter() - started
    decoder, samples = rtbci.make_decoder(model, runs[4].sfreq, runs[4].ch_names), runs[4].read()
    seconds = []
    for first in range(0, samples.shape[1], model.layout.hop):
        started = time.perf_counter()
        decisions = decoder.push(samples[:, first : first + model.layout.hop])
        elapsed = time.perf_counter() - started
        seconds += [elapsed for decision in decisions if decision.probabilities]
    median, slow = np.percentile(seconds, [50, 99])
    return {"training": training, "median": median, "slow": slow, "hop": model.hop_seconds}


def measure(data: Path, study: str, recipe: str, person: int, path: Path, tell: Tell) -> None:
    print(f"{study}: {recipe}, person {person}", file=sys.stderr, flush=True)
    with threadpool_limits(1):
        result = (speed if study == "speed" else accuracy)(read_runs(data, study, person), recipe)
    write_whole(path, json.dumps(result).encode())


def collect(arguments: argparse.Namespace) -> Results:
    """Measure what was asked for and is not in the cache, and return all that the cache then holds."""
    arguments.cache.mkdir(parents=True, exist_ok=True)
    places, untimed, timed = {}, [], []
    for study, people in PEOPLE.items():
        for recipe in recipes_of(study):
            settings = hashlib.sha256(json.dumps(load_recipe(recipe).to_table()).encode()).hexdigest()[:12]
            paths = [arguments.cache / f"{study}-{recipe}-{person}-{settings}.json" for person in people]
            places[study, recipe] = paths
            asked = study in (arguments.study or PEOPLE) and recipe in (arguments.recipe or [recipe])
            for person, path in zip(people, paths, strict=True):
                if asked and not arguments.cached and (arguments.fresh or not path.exists()):
                    job = partial(measure, arguments.data, study, recipe, person, path)
                    (timed if study == "speed" else untimed).append(job)
    run_jobs(untimed, min(usable_cores(), len(untimed)), lambda share: None)
    run_jobs(timed, 1, lambda share: None)
    return {
        key: [json.loads(path.read_text()) for path in paths]
        for key, paths in places.items()
        if all(path.exists() for path in paths)
    }


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--data", type=Path, default=os.environ.get("RTBCI_DATA"), help="default: RTBCI_DATA")
    parser.add_argument("--study", action="append", choices=PEOPLE, help="measure only this")
    parser.add_argument(
        "--recipe", action="append", choices=recipes_of("speed"), metavar="NAME", help="likewise"
    )
    parser.add_argument("--cache", type=Path, default=CACHE, help="default: %(default)s")
    reuse = parser.add_mutually_exclusive_group()
    reuse.add_argument("--fresh", action="store_true", help="measure again what the cache holds")
    reuse.add_argument("--cached", action="store_true", help="measure nothing")
    parser.add_argument("--write", action="store_true", help="put the tables into docs/methods.md too")
    arguments = parser.parse_args()
    if not arguments.cached and not arguments.data:
        parser.error("set RTBCI_DATA or --data to the folder that holds eegmmidb, eegmat and graz")
    try:
        made = tables(collect(arguments))
    except rtbci.RtbciError as error:
        parser.exit(2, f"{error}\n")
    print("\n\n".join(made.values()))
    if arguments.write:
        text = MANUAL.read_text(encoding="utf-8")
        for name, table in made.items():
            text = re.sub(rf"(<!-- {name} -->\n\n)(\|.*\n)+", rf"\g<1>{table}\n", text)
        write_whole(MANUAL, text.encode())


if __name__ == "__main__":
    main()
