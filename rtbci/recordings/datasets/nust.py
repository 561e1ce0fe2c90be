"""NUST's Project BCI: a variable for each separately recorded stretch of one task."""

import re
from pathlib import Path

import numpy as np

from rtbci.recordings.contents import Contents
from rtbci.recordings.datasets.matlab import joined, load
from rtbci.recordings.datasets.options import DatasetOptions
from rtbci.recordings.description import Description


def read_nust(path: Path, description: Description, options: DatasetOptions) -> Contents:
    """The tasks are named after the variables: `LeftForward2` is `left-forward`."""
    n_channels = len(description.channels or ())
    pieces = [
        ("-".join(re.findall(r"[A-Za-z][a-z]*", name)).lower(), data if len(data) == n_channels else data.T)
        for name, data in load(path).items()
        if np.ndim(data) == 2 and n_channels in data.shape
    ]
    return joined(pieces, description, ())
