"""What features and classifiers learn from, and what they keep."""

from dataclasses import dataclass

from rtbci.signals.stream import Array

Parameters = dict[str, Array]
"""All that fitting produces. Plain arrays, so that a model file is data and never code."""


@dataclass(frozen=True)
class Targets:
    """What the person meant in each training example."""

    labels: Array
    """The class of each example, from 0 to `n_classes` - 1; every class occurs."""
    trials: Array
    """The trial of each example. Examples of one trial overlap, so no split may separate them."""
    n_classes: int
