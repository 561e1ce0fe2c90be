"""`rtbci fetch`."""

import os
import shlex
import subprocess
from argparse import Namespace
from pathlib import Path

from rtbci.cli.terminal import progress_bar
from rtbci.signals.errors import RtbciError
from rtbci.signals.settings import require

_PEOPLE = range(1, 110)
_IMAGERY_RUNS = (4, 6, 8, 10, 12, 14)


def run(arguments: Namespace) -> None:
    person = arguments.person
    require(person in _PEOPLE, "PERSON", f"{_PEOPLE[0]} to {_PEOPLE[-1]}", person)
    paths = []
    with progress_bar(f"Fetching person {person}") as report:
        for done, number in enumerate(_IMAGERY_RUNS):
            report(done / len(_IMAGERY_RUNS), f"run {number}")
            paths.append(_fetch_run(person, number))
        report(1.0, "done")
    # Spelt out, as Windows' shells do not expand patterns, and the folder may hold other runs too.
    runs, options = list(map(str, paths)), ["--labels", "physionet", "--scheme", "best"]
    model, source = f"person{person}.rtbci", f"person:{'+'.join(runs[-2:])},labels=physionet"
    print(f"The runs of imagined movement are in {paths[0].parent}.\n")
    print("Train on four of them, and drive with the arrow keys on the EEG of the other two:\n")
    training = _command("train", *runs[:-2], *options, "-o", model)
    print(training, "&&", _command("run", "--source", source, "--model", model))
    print("\nOr measure how well this person could drive:\n")
    print(_command("evaluate", *runs, *options, "--report", "report.html"))


def _command(*arguments: str) -> str:
    return (subprocess.list2cmdline if os.name == "nt" else shlex.join)(["rtbci", *arguments])


def _fetch_run(person: int, number: int) -> Path:
    """From MNE's cache, or else into it. MNE verifies the checksum of what it downloads."""
    from mne.datasets import eegbci

    try:
        return Path(eegbci.load_data(person, [number], update_path=False, verbose="error")[0])
    except (OSError, ValueError) as error:
        detail = " ".join(str(error).split())[:300].rstrip(".")
        raise RtbciError(
            f"Cannot fetch run {number} of person {person} from physionet.org: {detail}. Check the "
            "connection and the folder (MNE_DATA, or ~/mne_data), and try again: finished runs are kept."
        ) from error
