"""Going on without some electrodes, with no training and no recordings."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from rtbci.classifiers.discriminant import Discriminant
from rtbci.decoding.member import FittedMember
from rtbci.decoding.model import Model, Verdict
from rtbci.dsp.montage import Montage
from rtbci.recordings.selection import among
from rtbci.signals.channels import grid
from rtbci.signals.errors import RtbciError, listing
from rtbci.signals.learning import Parameters
from rtbci.signals.stream import Array

MOST_MISSING = 0.25
"""The share of its electrodes that a model may do without."""
_MOST_RESCALED = 1.5
_EARNED = "The verdict was earned with all"
_GUESSED = (
    "Practice only: this recipe can only guess a missing electrode from its neighbours. "
    "Train again without it."
)


class TooFewLeft(RtbciError):
    """The model must be trained again to do without so many electrodes."""


def without(model: Model, names: Sequence[str]) -> Model:
    """The model that reads none of these electrodes. Those that it never used are ignored."""
    gone = among(model.ch_names, names)
    if not gone:
        return model
    missing, total = (*model.missing, *gone), len(model.ch_names) + len(model.missing)
    starved = any(set(gone) >= set(member.placed.montage.inputs) for member in model.members)
    if starved or len(missing) > MOST_MISSING * total:
        raise TooFewLeft(
            f"This model cannot do without {listing(missing)}: that is {len(missing)} of its {total} "
            f"electrodes, and the limit is {MOST_MISSING:.0%}. Refit them, or train again without them."
        )
    members, exact = zip(*(_reduced(member, gone) for member in model.members), strict=True)
    kept = tuple(name for name in model.ch_names if name not in gone)
    # Features that stay at their mean add nothing to the distance from it.
    usual = model.calibration.usual_distance * (len(kept) / len(model.ch_names) if all(exact) else 1.0)
    return replace(
        model,
        ch_names=kept,
        missing=missing,
        members=members,
        calibration=replace(model.calibration, usual_distance=usual),
        verdict=_qualified(model.verdict, missing, total, all(exact)),
    )


def _reduced(member: FittedMember, gone: Sequence[str]) -> tuple[FittedMember, bool]:
    """The member without these, and whether its features can ignore whatever stands in for them."""
    placed, montage = member.placed, member.placed.montage
    lost = np.isin(montage.inputs, gone)
    if not lost.any():
        return member, True
    kept = tuple(name for name in montage.inputs if name not in gone)
    guesses = np.array([_neighbours(name, kept) for name in montage.inputs if name in gone])
    matrix = np.ascontiguousarray(montage.matrix[:, ~lost] + montage.matrix[:, lost] @ guesses)
    bridged = placed.bridged and tuple(pair for pair in placed.bridged if not set(pair) & set(gone))
    placed = replace(placed, montage=Montage(kept, montage.outputs, matrix), bridged=bridged)
    features = placed.settings.features.ignoring(member.features, montage.matrix[:, lost])
    if features is None:
        return replace(member, placed=placed), False
    return replace(member, placed=placed, features=features, classifier=_rescaled(member, features)), True


def _rescaled(member: FittedMember, features: Parameters) -> Parameters:
    """A discriminant whose scores spread as before, so that its thresholds mean what they did."""
    settings, learnt = member.placed.settings, member.classifier
    if not isinstance(settings.classifier, Discriminant):
        return learnt
    before, after = (settings.features.spread(own, learnt["weights"]) for own in (member.features, features))
    scale = np.minimum(before / (after + 1e-30), _MOST_RESCALED)
    return {"weights": learnt["weights"] * scale[:, np.newaxis], "bias": learnt["bias"] * scale}


def _neighbours(name: str, others: Sequence[str]) -> Array:
    """Weights by which the others stand in for an electrode: the nearest most, if places are known."""
    here, places = grid(name), [grid(other) for other in others]
    apart = np.array([np.hypot(*np.subtract(here, there)) if here and there else 100.0 for there in places])
    weights = np.maximum(apart, 0.5) ** -4
    return np.asarray(weights / weights.sum())


def _qualified(verdict: Verdict, missing: Sequence[str], total: int, exact: bool) -> Verdict:
    line = f"{_EARNED} {total} electrodes, and the model now does without {listing(missing)}."
    details = (line, *(old for old in verdict.details if not old.startswith(_EARNED)))
    if verdict.level == "fit" and not exact:
        return Verdict("practice", _GUESSED, details)
    return replace(verdict, details=details)
