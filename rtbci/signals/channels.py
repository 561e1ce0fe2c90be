"""Electrode names and where they sit on the 10-10 cap."""

import math
import re
from collections import Counter
from collections.abc import Sequence

from rtbci.signals.errors import RtbciError, listing

_ROWS = {"N": 5, "Fp": 4, "AF": 3, "F": 2, "FC": 1, "FT": 1, "C": 0, "T": 0}
_ROWS |= {"CP": -1, "TP": -1, "P": -2, "PO": -3, "O": -4, "I": -5}
_SPELLINGS = {row.upper(): row for row in _ROWS}
_OLD_NAMES = {"T3": "T7", "T4": "T8", "T5": "P7", "T6": "P8"}
_ELECTRODE = re.compile(rf"({'|'.join(_SPELLINGS)})(Z|10|[1-9])")
_PREFIX = r"^(?:EEG|RAW)[\s:_.-]+"
_DECORATION = re.compile(rf"{_PREFIX}|[\s:_-]+(REF|LE|AVG|AR|A1|A2|M1|M2|A1A2)$", re.IGNORECASE)
_REFERRED = re.compile(r"(.+?) ?[-:/] ?(\w+)")
_PLACE = re.compile(
    rf"(?:(?:{'|'.join(_SPELLINGS)}|AFP|AFF|FF[CT]|FCC|FTT|CCP|TTP|CPP|TPP|PPO|POO|OI|NFP|CB)"
    r"(?:Z|10|[1-9])H?|[AM][12])",
    re.IGNORECASE,
)
"""The 10-5 system, with the ears and mastoids."""


def normalise(name: str) -> str:
    """The standard spelling of an electrode: `C3..`, `EEG C3-REF` and `c3` are `C3`; `T3` is `T7`.

    A name that is no 10-10 electrode only loses its padding.
    """
    plain = name.strip().rstrip(". ")
    bare = _DECORATION.sub("", plain).upper()
    match = _ELECTRODE.fullmatch(_OLD_NAMES.get(bare, bare))
    return _SPELLINGS[match[1]] + match[2].lower() if match else plain


def normalise_all(names: Sequence[str], montage: Sequence[str] | None = None) -> tuple[str, ...]:
    """Normalise a montage, or some `names` out of one. A reference that its electrodes share is dropped.

    Names that would collide, as `C3-A1` and `C3-A2` do, stay as given.
    """
    standard = [normalise(name) for name in without_reference(names, montage)]
    counts = Counter(standard)
    return tuple(new if counts[new] == 1 else old.strip() for old, new in zip(names, standard, strict=True))


def without_reference(names: Sequence[str], montage: Sequence[str] | None = None) -> list[str]:
    """`EEG C3-Pz` and `EEG C4-Pz` are `C3` and `C4`. In `C3-P3` and `C4-P4` both halves matter."""
    pairs = [_halves(name) for name in (names if montage is None else montage)]
    references = [reference for place, reference in pairs if _PLACE.fullmatch(place)]
    # The reference itself may be listed too.
    shared = {reference or place.casefold() for place, reference in pairs if _PLACE.fullmatch(place)}
    if len(shared) != 1 or sum(map(bool, references)) < 2:
        return list(names)
    return [place if ending in shared else name for name in names for place, ending in [_halves(name)]]


def _halves(name: str) -> tuple[str, str]:
    """What is measured, and against what; the second is empty if the name does not say."""
    plain = re.sub(_PREFIX, "", name[:200].strip().rstrip(". "), flags=re.IGNORECASE)
    match = _REFERRED.fullmatch(plain)
    return (match[1], match[2].casefold()) if match else (plain, "")


def is_known(name: str) -> bool:
    """Whether the name says where on the head the channel is: an electrode, or one against another."""
    return _PLACE.fullmatch(_halves(name)[0]) is not None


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
    # Models of format 1 kept prefixes and shared references, as in `EEG.FC5` and `EEG C3-Pz`.
    today = normalise_all(wanted, [*wanted, *wanted])
    wanted = [
        new if old.casefold() not in folded and new.casefold() in folded else old
        for old, new in zip(wanted, today, strict=True)
    ]
    missing = [name for name in wanted if name.casefold() not in folded]
    if missing and not any(map(is_known, missing)) and any(map(is_known, available)):
        raise RtbciError(
            f"{holder} lacks channel {listing(missing)}. It has: {listing(available)}. If that was left out "
            "as no EEG, ask for it: with --channels for a file, or ',keep=NAME+NAME' after a source."
        )
    if missing:
        raise RtbciError(
            f"{holder} lacks channel {listing(missing)}. It has: {listing(available)}. "
            "Connect the missing electrodes, or train a model on the channels that you have."
        )
    twice = [name for name in wanted if folded.count(name.casefold()) > 1]
    if twice:
        raise RtbciError(f"{holder} has several channels named {listing(twice)}. Give each its own name.")
    return [folded.index(name.casefold()) for name in wanted]
