"""The default decoder beside the textbook one, on held-out PhysioNet runs: the figures of docs/accuracy.md.

    python benchmarks/accuracy.py [--data FOLDER] [--recipe NAME|TOML]...

The folder holds eegmmidb/S001/S001R04.edf and so on; 'rtbci fetch physionet PERSON' downloads those files.
"""

import argparse
import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np

import rtbci
from rtbci.decoding.recipe import DEFAULT_RECIPE, load_recipe
from rtbci.training.evaluation import cross_validate, evaluate_model

BASELINE = Path(__file__).with_name("baseline.toml")
STUDIES = {"four states": ((1, 2, 4, 42), range(4, 15, 2)), "three states": ((6, 7, 8, 9), (4, 8, 12))}
COLUMNS = {
    "balanced_accuracy": ("Balanced accuracy", "{:.3f}"),
    "hits": ("Hits", "{:.3f}"),
    "wrong": ("Wrong", "{:.3f}"),
    "false_per_minute": ("False a minute", "{:.2f}"),
    "delay": ("Delay", "{:.2f} s"),
    "stop_delay": ("Stop delay", "{:.2f} s"),
}


def run_path(data: Path, person: int, run: int) -> Path:
    return data / f"eegmmidb/S{person:03}/S{person:03}R{run:02}.edf"


def print_row(name: str, people: list[dict[str, Any]]) -> None:
    """The mean over people. One who never had a hit, or never moved, has no delay to count."""
    cells = []
    for key, (_, layout) in COLUMNS.items():
        known = [figures[key] for figures in people if figures[key] is not None]
        cells.append(layout.format(np.mean(known)) if known else "-")
    print(f"| {name} | {' | '.join(cells)} |", flush=True)


def study(data: Path, title: str, names: list[str]) -> None:
    people, runs = STUDIES[title]
    recipes = [load_recipe(name) for name in (BASELINE, *names)]
    results = []
    for person in people:
        recordings = [rtbci.read_recording(run_path(data, person, run), "physionet") for run in runs]
        results.append([evaluation.figures for evaluation in cross_validate(recordings, recipes)])
    for index, recipe in enumerate(recipes):
        print_row(f"{title}, {recipe.name}", [own[index] for own in results])
    for person, own in zip(people, results, strict=True):
        print_row(f"person {person}, {recipes[-1].name}", own[-1:])


def unseen_rest(data: Path, recipe: str) -> None:
    """Train as a user would, timing it, and decode the two minutes of rest that no training saw."""
    with tempfile.TemporaryDirectory() as folder:
        path, runs = Path(folder, "42.rtbci"), [run_path(data, 42, run) for run in (4, 6, 8, 10)]
        command = [sys.executable, "-m", "rtbci", "train", *runs, "--labels", "physionet", "--recipe", recipe]
        started = time.perf_counter()
        subprocess.run([*command, "-o", path], check=True, capture_output=True)
        seconds, peak = time.perf_counter() - started, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
        model = rtbci.load_model(path)
    print(f"{model.recipe.name}: training on four runs takes {seconds:.0f} s and {peak / 1024:.0f} MB.")
    for eyes, run in (("open", 1), ("closed", 2)):
        rest = evaluate_model([rtbci.read_recording(run_path(data, 42, run), "physionet")], model)
        print(f"  Rest with the eyes {eyes}: {rest.figures['false_per_minute']:.1f} false commands a minute.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--data", type=Path, default=os.environ.get("RTBCI_DATA"), help="default: RTBCI_DATA")
    parser.add_argument("--recipe", action="append", help=f"default: {DEFAULT_RECIPE}")
    arguments = parser.parse_args()
    if not arguments.data:
        parser.error("set RTBCI_DATA or --data to the folder that holds eegmmidb")
    names = arguments.recipe or [DEFAULT_RECIPE]
    for name in (*names, str(BASELINE)):
        unseen_rest(arguments.data, name)
    print(f"\n| | {' | '.join(title for title, _ in COLUMNS.values())} |\n{'|---' * (len(COLUMNS) + 1)}|")
    for title in STUDIES:
        study(arguments.data, title, names)


if __name__ == "__main__":
    main()
