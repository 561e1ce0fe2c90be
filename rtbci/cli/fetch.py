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
    command = ["rtbci", "evaluate", *map(str, paths), "--labels", "physionet", "--report", "report.html"]
    print(f"The runs of imagined movement are in {paths[0].parent}. Next:\n")
    print(subprocess.list2cmdline(command) if os.name == "nt" else shlex.join(command))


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
