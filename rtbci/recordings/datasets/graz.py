"""BCI Competition II, data set III: arrays of samples × channels × trials, to train and to test on."""

from pathlib import Path

import numpy as np

from rtbci.recordings.contents import Contents
from rtbci.recordings.datasets.matlab import class_names, find_truth, joined, load
from rtbci.recordings.datasets.options import DatasetOptions
from rtbci.recordings.description import Description
from rtbci.signals.errors import RtbciError
from rtbci.signals.stream import Array

_TEST_LABELS = "labels_data_set_iii.mat"
_HANDS = ("left", "right")
_CUE = 3.0
_SCALE = 100.0
"""The values have no unit and lie within ±1. This gives them the size of EEG in µV."""


def read_graz(path: Path, description: Description, options: DatasetOptions) -> Contents:
    """The part that the user asks for, or else every trial whose label is known."""
    variables = load(path)
    truth = find_truth(options, [path if "y_test" in variables else path.with_name(_TEST_LABELS)])
    sources = {"train": path if "y_train" in variables else None, "test": truth}
    present = [part for part in sources if f"x_{part}" in variables]
    if options.part and options.part not in present:
        raise RtbciError(f"{path} has no x_{options.part}. Leave out 'part={options.part}'.")
    parts = [options.part] if options.part else [part for part in present if sources[part]] or present
    pieces: list[tuple[str, Array]] = []
    for part in parts:
        trials = np.atleast_3d(variables[f"x_{part}"]).transpose(2, 1, 0) * _SCALE
        source = sources[part]
        labels = (
            class_names(source, f"y_{part}", len(trials), _HANDS) if source else ["unknown"] * len(trials)
        )
        pieces += zip(labels, trials, strict=True)
    notes = []
    if "test" in present and not truth and options.part != "train":
        notes.append(
            f"To use its test trials, put {_TEST_LABELS} beside it, or add 'truth=PATH' to --labels."
        )
    if len(parts) > 1:
        notes.append(
            "Its training and test trials are both read. Add 'part=train' or 'part=test' to --labels for one."
        )
    return joined(pieces, description, notes, _CUE)
