"""Electrode names and where they sit on the 10-10 cap."""

import math
import re
from collections.abc import Sequence

from rtbci.signals.errors import RtbciError, listing

_ROWS = {"N": 5, "Fp": 4, "AF": 3, "F": 2, "FC": 1, "FT": 1, "C": 0, "T": 0}
_ROWS |= {"CP": -1, "TP": -1, "P": -2, "PO": -3, "O": -4, "I": -5}
_SPELLINGS = {row.upper(): row for row in _ROWS}
_OLD_NAMES = {"T3": "T7", "T4": "T8", "T5": "P7", "T6": "P8"}
_ELECTRODE = re.compile(rf"({'|'.join(_SPELLINGS)})(Z|10|[1-9])")
_DECORATION = re.compile(r"^EEG[\s:_-]+|[\s:_-]+(REF|LE|AVG|AR|A1|A2|M1|M2|A1A2)$", re.IGNORECASE)


def normalise(name: str) -> str:
    """The standard spelling of an electrode: `C3..`, `EEG C3-REF` and `c3` are `C3`; `T3` is `T7`.

    A name that is no 10-10 electrode only loses its padding.
    """
    plain = name.strip().rstrip(". ")
    bare = _DECORATION.sub("", plain).upper()
    match = _ELECTRODE.fullmatch(_OLD_NAMES.get(bare, bare))
    return _SPELLINGS[match[1]] + match[2].lower() if match else plain


def normalise_all(names: Sequence[str]) -> tuple[str, ...]:
    """Normalise a montage. Names that would collide, as `C3-A1` and `C3-A2` do, stay as given."""
    standard = [normalise(name) for name in names]
    return tuple(
        new if standard.count(new) == 1 else old.strip() for old, new in zip(names, standard, strict=True)
    )


def grid(name: str) -> tuple[int, int] | None:
    """Row (positive towards the nose) and column (positive to the right) on the cap; C3 is (0, -2)."""
    match = _ELECTRODE.fullmatch(name.upper())
    if not match:
        return None
    number = 0 if match[2] == "Z" else int(match[2])
    return _ROWS[_SPELLINGS[match[1]]], -(number + 1) // 2 if number % 2 else number // 2


def position(name: str) -> tuple[float, float] | None:
    """Approximate place seen from above, nose up: Cz is (0, 0), T8 is (1, 0) and Fpz is (0, 1)."""
    place = grid(name)
    if place is None:
        return None
    row, column = place
    # The front and back rows reach the rim after one column, the others after four.
    share = abs(column) / (1 if abs(row) >= 4 else 4)
    angle = math.radians(18 * row)
    x = math.copysign(share * math.cos(angle), column)
    return x, row / 4 + share * (math.sin(angle) - row / 4)


def mirror_order(names: Sequence[str]) -> list[int]:
    """For each channel the index of its twin across the midline, or its own if it has none."""
    places = {place: index for index, name in enumerate(names) if (place := grid(name))}
    twins = {index: places.get((row, -column), index) for (row, column), index in places.items()}
    return [twins.get(index, index) for index in range(len(names))]


def pick(wanted: Sequence[str], available: Sequence[str], holder: str = "The signal") -> list[int]:
    """Where each wanted channel stands among those available, whatever the letter case."""
    folded = [name.casefold() for name in available]
    missing = [name for name in wanted if name.casefold() not in folded]
    if missing:
        raise RtbciError(
            f"{holder} lacks channel {listing(missing)}. It has: {listing(available)}. "
            "Connect the missing electrodes, or train a model on the channels that you have."
        )
    twice = [name for name in wanted if folded.count(name.casefold()) > 1]
    if twice:
        raise RtbciError(f"{holder} has several channels named {listing(twice)}. Give each its own name.")
    return [folded.index(name.casefold()) for name in wanted]
