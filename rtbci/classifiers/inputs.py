"""What makes any feature fit any classifier: a choice among too many inputs, and a common scale."""

from dataclasses import dataclass
from itertools import islice
from typing import Literal

import numpy as np

from rtbci.signals.learning import Parameters, Targets
from rtbci.signals.settings import require
from rtbci.signals.stream import Array

MAX_INPUTS = 4096


@dataclass(frozen=True)
class Scaled:
    """The settings of a classifier's inputs."""

    scaling: Literal["range", "standard"] = "range"
    """To [−1, 1] by the training range, or to zero mean and unit variance."""
    inputs: int = 400
    """Of more features than this, those that best tell each class from the rest are kept."""

    def __post_init__(self) -> None:
        require(1 <= self.inputs <= MAX_INPUTS, "inputs", f"1 to {MAX_INPUTS}", self.inputs)

    def fit_inputs(self, examples: Array, targets: Targets, room: int = MAX_INPUTS) -> Parameters:
        """Learn what `scale` needs from examples × steps × features, keeping at most `room` features."""
        chosen = _most_telling(examples.mean(axis=1), targets, min(self.inputs, room))
        values = examples[..., chosen].reshape(-1, len(chosen))
        if self.scaling == "range":
            spread = np.ptp(values, axis=0) / 2
            centre = values.min(axis=0) + spread
        else:
            centre, spread = values.mean(axis=0), values.std(axis=0)
        return {"chosen": chosen, "centre": centre, "spread": np.where(spread > 1e-12, spread, 1.0)}


def scale(parameters: Parameters, examples: Array) -> Array:
    """From (..., features) to (..., inputs)."""
    return (examples.take(parameters["chosen"], axis=-1) - parameters["centre"]) / parameters["spread"]


def joined(examples: Array) -> Array:
    """Examples × steps × features as one step of them all, for a classifier without a sense of time."""
    return examples.reshape(len(examples), 1, -1)


def thinned(targets: Targets, most: int) -> Array:
    """The indices of about `most` examples at most, evenly spread over each class."""
    step = -(-len(targets.labels) // most)
    return np.concatenate([np.flatnonzero(targets.labels == c)[::step] for c in range(targets.n_classes)])


def class_weights(labels: Array) -> Array:
    """A weight for each example. They add up to one, and to the same in every class."""
    counts = np.bincount(labels)
    return 1 / (counts[labels] * np.count_nonzero(counts))


def _most_telling(vectors: Array, targets: Targets, most: int) -> Array:
    """The classes take turns to pick the feature whose mean sets them furthest apart."""
    centred = (vectors - vectors.mean(axis=0)) / (vectors.std(axis=0) + 1e-12)
    gaps = np.abs([centred[targets.labels == label].mean(axis=0) for label in range(targets.n_classes)])
    turns = np.argsort(-gaps, axis=1, kind="stable").T.ravel()
    return np.sort(list(islice(dict.fromkeys(turns.tolist()), most)))
