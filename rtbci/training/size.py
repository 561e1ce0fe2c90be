"""Refusing a recipe whose examples would not fit in memory, before any is gathered."""

from collections.abc import Sequence

from rtbci.decoding.member import PlacedMember
from rtbci.decoding.recipe import Recipe
from rtbci.recordings.trials import trials
from rtbci.signals.errors import RtbciError
from rtbci.signals.recording import Recording

MOST_NUMBERS = 50_000
"""In one example. A recipe within this is never refused, however long the recordings."""
MOST_IN_ALL = 40_000_000
"""In all examples together. Fitting holds several copies of them."""


def check_size(recipe: Recipe, members: Sequence[PlacedMember], recordings: Sequence[Recording]) -> None:
    seconds = sum(trial.duration for recording in recordings for trial in trials(recording))
    advice = "Use fewer bands or channels, or a shorter window or span."
    try:
        # Each further window of a span adds its features, which are up to half as many as a frame holds.
        size = sum(member.trial_frame().size * -(-len(member.lags) // 2) for member in members)
    except MemoryError:
        raise RtbciError(f"One window of the recipe {recipe.name} does not fit in memory. {advice}") from None
    count = round(seconds / max(recipe.training.stride, 1 / 16))
    if size > MOST_NUMBERS and size * count > MOST_IN_ALL:
        raise RtbciError(
            f"The recipe {recipe.name} makes {size:,} numbers of each of about {count:,} windows on these "
            f"channels. The limit is {MOST_NUMBERS:,} a window, or {MOST_IN_ALL:,} in all. {advice}"
        )
