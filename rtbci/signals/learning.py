"""What features and classifiers learn from, and what they keep."""

from collections.abc import Callable
from dataclasses import dataclass

from rtbci.signals.stream import Array

Parameters = dict[str, Array]
"""All that fitting produces. Plain arrays, so that a model file is data and never code."""

RECORDINGS_APART = 100
"""The gap in the numbers of trials from one recording to the next."""


@dataclass(frozen=True)
class Targets:
    """What the person meant in each training example, and what is known of the features beforehand."""

    labels: Array
    """The class of each example, from 0 to `n_classes` - 1; every class occurs."""
    trials: Array
    """The trial of each example, in order of time. Its examples overlap, so no split may separate them."""
    n_classes: int
    mirror: tuple[Array, Array] | None = None
    """The order of the features, and of the classes, if left and right were exchanged."""
    denoise: Callable[[Array], Array] | None = None
    """Rids differences between classes, (..., features), of what the features know to be mostly noise."""
    weights: Array | None = None
    """How much each example counts, if not all alike. A classifier that cannot weigh them may ignore it."""
