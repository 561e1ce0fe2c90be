"""What other thresholds would have made of the same held-out estimates."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from rtbci.control.evidence import Evidence
from rtbci.signals.commands import COMMANDS
from rtbci.training.figures import HALT, Track, outcomes
from rtbci.training.trying import Fold

_THRESHOLDS = (0.4, 0.5, 0.6, 0.7, 0.8, 0.87, 0.93, 0.97, 0.99, 1.0)


def sweep(folds: Sequence[Fold]) -> list[tuple[float, float]]:
    """False commands a minute and hits at each threshold. The folds must hold both movement and rest."""
    points = []
    for enter in _THRESHOLDS:
        done = outcomes([replay(track, fold, enter) for fold in folds for track in fold.tracks])
        points.append((done.false_commands / done.rest_minutes, done.hits / len(done.cued)))
    return points


def replay(track: Track, fold: Fold, enter: float) -> Track:
    """The track with the commands of the fold's operating point, scaled to start a movement at `enter`."""
    chosen = fold.operating_point
    point = replace(chosen, enter=enter, leave=enter * (chosen.leave / chosen.enter))
    evidence = Evidence(fold.classes, point, fold.hop_seconds)
    commands = np.full(len(track.times), HALT)
    for index, estimate in enumerate(track.probabilities.tolist()):
        if math.isnan(estimate[0]):
            evidence.reset()
        else:
            commands[index] = COMMANDS.index(evidence.update(estimate)[0])
    return replace(track, commands=commands)
