"""Keirn and Aunon's mental tasks: a cell for each trial, with its person, task, number and samples."""

from collections import defaultdict
from pathlib import Path

import numpy as np

from rtbci.recordings.contents import Contents
from rtbci.recordings.datasets.matlab import joined, load
from rtbci.recordings.datasets.options import DatasetOptions
from rtbci.recordings.description import Description
from rtbci.signals.errors import RtbciError, listing


def read_keirn(path: Path, description: Description, options: DatasetOptions) -> Contents:
    """One person's trials: a model is for one head."""
    people = defaultdict(list)
    for subject, task, _, samples in load(path)["data"]:
        people[int(str(subject).split()[-1])].append((str(task).strip(), np.asarray(samples, dtype=float)))
    person = min(people) if options.person is None else options.person
    if person not in people:
        raise RtbciError(f"{path} has no person {person}. Choose from: {listing(sorted(people))}.")
    pieces = [(task, samples) for task, samples in people[person] if np.isfinite(samples).any()]
    notes = []
    if options.person is None and len(people) > 1:
        notes.append(
            f"Person {person} of {listing(sorted(people))} is read. Add 'person=N' to --labels for another."
        )
    if empty := len(people[person]) - len(pieces):
        notes.append(f"Trials without any samples are left out: {empty}.")
    return joined(pieces, description, notes)
