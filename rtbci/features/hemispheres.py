"""The two sides of the head, for features that compare them."""

from collections.abc import Sequence

from rtbci.signals.channels import grid
from rtbci.signals.errors import RtbciError, listing


def opposite_pairs(ch_names: Sequence[str], *, mirrored: bool) -> tuple[list[int], list[int]]:
    """The left and the right index of each pair of channels across the midline.

    If `mirrored`, only twins such as C3 and C4 are paired; otherwise every left with every right channel.
    """
    places = {index: place for index, name in enumerate(ch_names) if (place := grid(name))}
    pairs = [
        (left, right)
        for left, (row, column) in places.items()
        for right, other in places.items()
        if column < 0 < other[1] and (other == (row, -column) or not mirrored)
    ]
    if not pairs:
        raise RtbciError(
            "This feature compares the hemispheres, and needs a pair of channels such as C3 and C4; "
            f"it got {listing(ch_names)}. Change the recipe's channels."
        )
    return [left for left, _ in pairs], [right for _, right in pairs]
