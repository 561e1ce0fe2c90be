"""Which electrodes a decoder reads, and what they are referred to."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from rtbci.signals.channels import grid, normalise, pick
from rtbci.signals.errors import listing
from rtbci.signals.stream import Array

Channels = Literal["all", "sensorimotor"] | tuple[str, ...]
Reference = Literal["monopolar", "average", "laplacian", "bipolar"]

_FEW = 8
_MOST_SENSORIMOTOR = 32


@dataclass(frozen=True)
class Montage:
    """Derived channels as weighted sums of recorded ones."""

    inputs: tuple[str, ...]
    outputs: tuple[str, ...]
    matrix: Array
    """Outputs × inputs."""
    notes: tuple[str, ...] = ()


def derive(
    available: Sequence[str], channels: Channels, reference: Reference, optional: Sequence[str] = ()
) -> Montage:
    """Choose `channels` among those available. One without the neighbours for `reference` stays as it is."""
    extra = [normalise(name) for name in optional]
    outputs = tuple(dict.fromkeys([*_choose(available, channels), *(n for n in extra if n in available)]))
    sums = {name: _weights(name, available, reference) for name in outputs}
    plain = [name for name, weights in sums.items() if weights is None]
    rows = [weights or {name: 1.0} for name, weights in sums.items()]
    inputs = tuple(name for name in available if any(name in row for row in rows))
    matrix = np.array([[row.get(name, 0.0) for name in inputs] for row in rows])
    notes = []
    if lacking := [name for name in extra if name not in available]:
        notes.append(f"Left out, as the recording lacks them: {listing(lacking)}.")
    if plain:
        notes.append(f"No neighbours for a {reference} reference at {listing(plain)}: used as recorded.")
    return Montage(inputs, outputs, matrix, tuple(notes))


def _choose(available: Sequence[str], channels: Channels) -> tuple[str, ...]:
    if channels == "all":
        return tuple(available)
    if channels == "sensorimotor":
        return _sensorimotor(available)
    wanted = list(dict.fromkeys(normalise(name) for name in channels))
    return tuple(available[index] for index in pick(wanted, available, "The recording"))


def _sensorimotor(available: Sequence[str]) -> tuple[str, ...]:
    """The FC, C, CP and P rows without their outermost electrodes; a sparse cap is widened."""
    places = {name: place for name in available if (place := grid(name))}
    for front, side in ((1, 3), (2, 4)):
        chosen = [n for n, (row, column) in places.items() if -2 <= row <= front and abs(column) <= side]
        if len(chosen) > _FEW:
            return tuple(chosen[:_MOST_SENSORIMOTOR])
    # The electrodes above the eyes carry blinks and glances, on which nobody should steer.
    return tuple(n for n in available if n not in places or places[n][0] < 3) or tuple(available)


def _weights(name: str, available: Sequence[str], reference: Reference) -> dict[str, float] | None:
    if reference == "monopolar":
        return {name: 1.0}
    if reference == "average":
        return {other: (other == name) - 1 / len(available) for other in available}
    place = grid(name)
    if place is None:
        return None
    row, column = place
    by_place = {grid(other): other for other in available}
    if reference == "bipolar":
        front, back = by_place.get((row + 1, column)), by_place.get((row - 1, column))
        return {front: 1.0, back: -1.0} if front and back else None
    # The nearest ring of a 10-10 cap, or else that of a 10-20 cap.
    for step in (1, 2):
        ring = [(row + step, column), (row - step, column), (row, column + step), (row, column - step)]
        if all(spot in by_place for spot in ring):
            return {name: 1.0} | {by_place[spot]: -0.25 for spot in ring}
    return None
