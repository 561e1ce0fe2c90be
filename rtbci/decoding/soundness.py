"""Whether a model that was read from a file can decode. A checksum proves only that nobody has touched it."""

from typing import Any, get_args

import numpy as np

from rtbci.decoding.frontend import LOWEST_SFREQ
from rtbci.decoding.member import FittedMember
from rtbci.decoding.model import Level, Model
from rtbci.decoding.panel import Panel
from rtbci.signals.commands import COMMANDS
from rtbci.signals.errors import listing
from rtbci.signals.learning import Parameters
from rtbci.signals.stream import MAX_CHANNELS, Array

HIGHEST_SFREQ = 2048.0
"""Faster recordings are decimated: they hold nothing more for a decoder, and cost time at every hop."""
_LARGEST_COUNT = 2**24


def check_types(arrays: Parameters) -> None:
    """Raise ValueError for numbers that are read as another type than they were written in."""
    for name, values in arrays.items():
        if values.dtype in (np.float32, np.float64):
            # Whole numbers, taken for fractions, are the very smallest.
            sound = not values.any() or not np.abs(values).max() < np.finfo(values.dtype).tiny
        else:
            is_learnt = ".features." in name or ".classifier." in name or name.startswith("record.")
            counts = values.dtype in (np.bool_, np.uint8, np.int8, np.int16, np.int32, np.int64)
            sound = is_learnt and counts and bool(np.all(np.abs(values.astype(float)) < _LARGEST_COUNT))
        _expect(sound, f"its parameter {name} does not hold numbers of type {values.dtype}")


def check_model(model: Model) -> None:
    """Raise ValueError, or whatever a trial of the model raises, unless its parts fit together."""
    classes, names, calibration = model.classes, model.ch_names, model.calibration
    rate = isinstance(model.sfreq, int | float) and LOWEST_SFREQ <= model.sfreq <= HIGHEST_SFREQ
    _expect(rate, f"its rate is {model.sfreq!r} Hz, and not {LOWEST_SFREQ:g} to {HIGHEST_SFREQ:g}")
    commands = len(classes) > 1 and list(classes) == [name for name in COMMANDS if name in classes]
    _expect(commands, f"its classes are {listing(classes, 6)}, and not two or more of {listing(COMMANDS)}")
    _expect(set(model.switch) <= set(classes), "its switch is none of its classes")
    _expect(_are_texts(names) and 0 < len(set(names)) == len(names) <= MAX_CHANNELS, "its channels are amiss")
    words = (model.recipe.name, model.verdict.summary, *model.verdict.details, *model.notes, *model.missing)
    _expect(model.verdict.level in get_args(Level) and _are_texts(words), "its verdict is unreadable")
    _expect(isinstance(model.figures, dict) and _are_texts(model.trained_on), "its figures are unreadable")
    shapes = (calibration.weights.shape, calibration.bias.shape, calibration.means.shape)
    fitting = ((len(model.members),), (len(classes),), (len(classes), len(classes)))
    _expect(shapes == fitting and calibration.usual_distance > 0, "its calibration does not fit its classes")
    spans = [_try_out(member, model) for member in model.members]
    with np.errstate(all="ignore"):
        panel = Panel(model.members)
        scores = panel.score(spans, panel.untaught)[0]
    _expect(scores.shape == (len(spans), len(classes)), "its classifiers do not fit its classes")


def _try_out(member: FittedMember, model: Model) -> Array:
    """Only its own code knows the shapes that a feature or classifier needs, so it is run once, on noise.

    Give the windows × features that it was tried on.
    """
    placed = member.placed
    montage, features = placed.montage, placed.settings.features
    _expect(_are_texts(montage.outputs) and set(montage.inputs) <= set(model.ch_names), "a montage is amiss")
    _expect(montage.matrix.shape == (len(montage.outputs), len(montage.inputs)), "a montage is misshapen")
    _expect(all(_are_texts(pair) for pair in placed.bridged or ()), "its bridged pairs are unreadable")
    with np.errstate(all="ignore"):
        extractor, transform = features.joined(placed.layout, [(features, member.features)])
        vector = transform(placed.trial_frame(extractor)[np.newaxis])[0]
        _expect(vector.shape == member.centre.shape, "its features do not fit what it has learnt")
        span = np.tile(vector, (1, len(placed.lags), 1))
        scores = placed.settings.classifier.predictor(member.classifier)(span)
    _expect(scores.shape == (1, len(model.classes)), "its classifier does not fit its classes")
    member.covariance()
    return span[0]


def _are_texts(items: tuple[Any, ...]) -> bool:
    return all(isinstance(item, str) for item in items)


def _expect(holds: object, otherwise: str) -> None:
    if not holds:
        raise ValueError(otherwise)
