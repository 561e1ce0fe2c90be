"""The next day, and dead electrodes: the figures of docs/models.md. accuracy.py prints them too.

    python benchmarks/carry_over.py [--data FOLDER] [--recipe NAME|TOML]

The folder holds eegmmidb as for accuracy.py, and days/day1-run1.xdf and so on, from the BCI4ALS team.
"""

import argparse
import os
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import chain
from pathlib import Path

import rtbci
from rtbci.decoding.model import Model
from rtbci.decoding.recipe import DEFAULT_RECIPE, Recipe, load_recipe
from rtbci.decoding.without import without
from rtbci.signals.recording import Recording
from rtbci.training.evaluation import evaluate_model
from rtbci.training.fitting import train
from rtbci.training.today import update
from rtbci.training.workers import Tell, run_jobs, usable_cores

FIGURES = ("balanced_accuracy", "hits", "wrong", "false_per_minute")
RUNS = {1: 6, 2: 5}
CHANNELS = ("C3", "C4", "Cz", "FC1", "FC2", "FC5", "FC6", "CP1", "CP2", "CP5", "CP6", *"ABCDE")
RELEASE = {
    "unchanged": (0.632, 0.05, 0.0, 0.0),
    "trained again with the first run": (0.818, 0.538, 0.088, 0.0),
}
"""Of version 0.1.0, on the same runs."""
PEOPLE = (1, 2, 4, 42)

Row = tuple[str, Sequence[float]]


def measured(model: Model, runs: Sequence[Recording]) -> list[float]:
    figures = evaluate_model(runs, model, orders=0).figures
    return [figures[key] for key in FIGURES]


def next_day(data: Path, recipe: Recipe, trained: int, tried: int) -> Iterator[Row]:
    earlier, (first, *later) = (
        [
            rtbci.read_recording(
                data / f"days/day{day}-run{run}.xdf", "1=stop,2=left,3=right", channels=CHANNELS
            )
            for run in range(1, RUNS[day] + 1)
        ]
        for day in (trained, tried)
    )
    model = train(earlier, recipe)
    for name, own in {
        "unchanged": model,
        "updated from the first run": update(model, first),
        "trained again with the first run": train([*earlier, first], recipe),
    }.items():
        title = f"Day {trained} to day {tried}, {name}"
        yield title, measured(own, later)
        if trained == 1 and name in RELEASE:
            yield f"{title}, version 0.1.0", RELEASE[name]


def by_use(model: Model) -> list[str]:
    """The electrodes, from the one that carries most of the linear classifiers' weight."""

    def left(name: str) -> float:
        members = zip(model.calibration.weights, model.members, without(model, [name]).members, strict=True)
        return sum(
            weight
            * (whole.placed.settings.features.spread(less.features, whole.classifier["weights"]) ** 2).sum()
            for weight, whole, less in members
        )

    return sorted(model.ch_names, key=left)


def dead_electrodes(data: Path, recipe: Recipe, person: int) -> Iterator[Row]:
    runs = [
        rtbci.read_recording(data / f"eegmmidb/S{person:03}/S{person:03}R{run:02}.edf", "physionet")
        for run in (4, 6, 8, 10, 12, 14)
    ]
    model = train(runs[:4], recipe)
    for gone in ([], by_use(model)[:2]):
        title = f"Person {person}, {'without ' + ' and '.join(gone) if gone else 'with all'}"
        yield title, measured(without(model, gone), runs[4:])


def listed(rows: Callable[[], Iterator[Row]], tell: Tell) -> list[Row]:
    return list(rows())


def print_tables(data: Path, recipe: Recipe, workers: int) -> None:
    studies = [partial(next_day, data, recipe, *days) for days in ((1, 2), (2, 1))]
    studies += [partial(dead_electrodes, data, recipe, person) for person in PEOPLE]
    onwards, back, *people = run_jobs([partial(listed, one) for one in studies], workers, lambda share: None)
    for rows in (onwards, back, chain(*people)):
        print("\n| | Balanced accuracy | Hits | Wrong | False a minute |\n|---|---|---|---|---|")
        for name, values in rows:
            print(f"| {name} | {' | '.join(f'{value:.2f}' for value in values)} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--data", type=Path, default=os.environ.get("RTBCI_DATA"), help="default: RTBCI_DATA")
    parser.add_argument("--recipe", default=DEFAULT_RECIPE)
    arguments = parser.parse_args()
    if not arguments.data:
        parser.error("set RTBCI_DATA or --data to the folder that holds eegmmidb and days")
    print_tables(arguments.data, load_recipe(arguments.recipe), usable_cores())


if __name__ == "__main__":
    main()
