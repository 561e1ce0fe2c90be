"""What the data sets in MATLAB files share."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from rtbci.recordings.contents import Contents, FileChannel, damaged
from rtbci.recordings.datasets.options import DatasetOptions
from rtbci.recordings.description import Description
from rtbci.signals.errors import RtbciError, listing
from rtbci.signals.recording import Event
from rtbci.signals.stream import Array


def load(path: Path) -> dict[str, Any]:
    """The file's variables, without dimensions of length one."""
    from scipy.io import loadmat

    try:
        variables = loadmat(str(path), squeeze_me=True, appendmat=False)
    except Exception as error:  # scipy raises nearly every kind for a damaged file
        raise damaged(path, "a MATLAB file", error) from error
    return {name: value for name, value in variables.items() if not name.startswith("__")}


def joined(
    pieces: Sequence[tuple[str, Array]], description: Description, notes: Sequence[str], cue: float = 0.0
) -> Contents:
    """Separately recorded pieces, each a task with its channels × samples in µV, with joints between them."""
    sfreq, names = description.sfreq or 0.0, description.channels or ()
    if not pieces:
        raise ValueError("it holds no trials")
    for _, data in pieces:
        if data.ndim != 2 or len(data) != len(names) or data.shape[1] <= cue * sfreq:
            raise ValueError(f"expected trials of {len(names)} channels × samples, got shape {data.shape}")
    starts = np.cumsum([0, *(data.shape[1] for _, data in pieces)]).tolist()
    events = tuple(
        Event(start / sfreq + cue, data.shape[1] / sfreq - cue, task)
        for start, (task, data) in zip(starts, pieces, strict=False)
    )
    channels = [FileChannel.named(name, "uV") for name in names]
    samples = np.hstack([data for _, data in pieces]).astype(np.float64)
    joints = tuple(starts[1:-1])
    return Contents.held("MATLAB", sfreq, channels, samples, events=events, joints=joints, notes=tuple(notes))


def find_truth(options: DatasetOptions, beside: Sequence[Path]) -> Path | None:
    """The file of held-back labels that the user names, or else the first of the usual ones that exists."""
    if options.truth is None:
        return next((path for path in beside if path.is_file()), None)
    path = Path(options.truth).expanduser()
    if not path.is_file():
        raise RtbciError(f"There is no file of labels at {path}. Check the path after 'truth='.")
    return path


def class_names(path: Path, variable: str, count: int, names: Sequence[str]) -> list[str]:
    """The names of the `count` classes that a variable numbers from 1."""
    variables = load(path)
    if variable not in variables:
        raise RtbciError(f"Expected the labels {variable} in {path}, which has: {listing(variables)}.")
    numbers = np.ravel(variables[variable]).tolist()
    if len(numbers) != count or not all(number in range(1, len(names) + 1) for number in numbers):
        raise RtbciError(
            f"Expected {count} labels from 1 to {len(names)} in {variable} of {path}, got {len(numbers)}: "
            f"{listing(numbers, most=6)}. Check that they belong to this recording."
        )
    return [names[int(number) - 1] for number in numbers]
