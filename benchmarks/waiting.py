"""How long people wait for train, an update, evaluate and decode, and the memory that these take.

    python benchmarks/waiting.py [--beside FOLDER] [--data FOLDER] [--repeats N] [--only NAME]...

Each is a whole process with its start-up, on PhysioNet's runs of 64 channels and two minutes: four to train
on and to cross-validate, two to test a model on, and one to update from or decode. --beside names another
checkout, with which this one takes turns. Version 0.1 has no command test, so its evaluate is `--orders 0`.
"""

import argparse
import os
import tempfile
from pathlib import Path
from statistics import median

import numpy as np
from commands import HERE, Cost, compile_imports, cost

from rtbci.recordings.export import export
from rtbci.recordings.reading import read_recording
from rtbci.signals.recording import Recording

UPDATE = """
import sys, rtbci
from rtbci.training.today import update
model, run = rtbci.load_model(sys.argv[1]), rtbci.read_recording(sys.argv[2], "physionet")
rtbci.save_model(update(model, run), "updated.rtbci")
"""
"""As the window's job does it. `rtbci check --update` would first record the run."""


def jobs(data: Path, checkout: Path, model: str) -> dict[str, list[object]]:
    """The arguments for Python, of those that the checkout has."""
    *runs, hands, feet = (data / f"eegmmidb/S042/S042R{run:02}.edf" for run in (4, 6, 8, 10, 12, 14))
    rtbci, labels = ["-m", "rtbci"], ["--labels", "physionet"]
    evaluate_model = [*rtbci, "evaluate", hands, feet, *labels, "--model", model]
    # Version 0.1 has no schemes, no update and no command test.
    later = (checkout / "rtbci/training/today.py").exists()
    no_orders = ["--orders", 0] * later
    found = {
        "train": [*rtbci, "train", *runs, *labels, "-o", model],
        "train --scheme best": later
        and [*rtbci, "train", *runs, *labels, "--scheme", "best", "-o", "b.rtbci"],
        "update": later and ["-c", UPDATE, "hands.rtbci", hands],
        "evaluate": later and [*rtbci, "evaluate", *runs, *labels],
        "evaluate --orders 0": [*rtbci, "evaluate", *runs, *labels, *no_orders],
        "evaluate --model": later and evaluate_model,
        "evaluate --model --orders 0": [*evaluate_model, *no_orders],
        "decode": [*rtbci, "decode", hands, "--model", model],
        "decode, ten times as long": [*rtbci, "decode", "long.edf", "--model", model],
    }
    return {name: list(arguments) for name, arguments in found.items() if arguments}


def cells(costs: list[Cost]) -> str:
    return "{:.1f} | {:.0f}".format(*map(median, zip(*costs, strict=True))) if costs else "- | -"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--data", type=Path, default=os.environ.get("RTBCI_DATA"), help="default: RTBCI_DATA")
    parser.add_argument("--beside", type=Path, metavar="FOLDER", help="another checkout")
    parser.add_argument("--repeats", type=int, default=2, help="turns, of which the median is given")
    names = list(jobs(Path(), HERE, ""))
    parser.add_argument("--only", action="append", choices=names, metavar="NAME", help="a row of the table")
    arguments = parser.parse_args()
    if not arguments.data:
        parser.error("set RTBCI_DATA or --data to the folder that holds eegmmidb")
    data, checkouts = arguments.data.resolve(), [HERE, *filter(None, [arguments.beside])]
    todo = {one.resolve(): jobs(data, one, f"{index}.rtbci") for index, one in enumerate(checkouts)}
    print(f"| Command | Seconds | MB |{' Beside, seconds | MB |' * (len(todo) - 1)}")
    print("|---" * (1 + 2 * len(todo)) + "|")
    with tempfile.TemporaryDirectory(prefix="rtbci-") as folder:
        scratch = Path(folder)
        for checkout in todo:
            compile_imports(checkout, scratch)
        # A check cues every class, and no run of PhysioNet has both hands and feet.
        hands = [data / f"eegmmidb/S042/S042R{run:02}.edf" for run in (4, 8)]
        cost(HERE, scratch, "-m", "rtbci", "train", *hands, "--labels", "physionet", "-o", "hands.rtbci")
        run = read_recording(hands[0])
        export(Recording.from_array(run.info, np.tile(run.read(), 10)), scratch / "long.edf")
        # The first row makes the model that the later ones use.
        for name in (name for name in names if name in ("train", *(arguments.only or names))):
            costs: dict[Path, list[Cost]] = {checkout: [] for checkout in todo}
            for _ in range(arguments.repeats):
                for checkout in (checkout for checkout in todo if name in todo[checkout]):
                    costs[checkout].append(cost(checkout, scratch, *todo[checkout][name]))
            print(f"| `{name}` | {' | '.join(map(cells, costs.values()))} |", flush=True)


if __name__ == "__main__":
    main()
