"""What a set of recordings allows: the classes, channels and rate of the model to be."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from rtbci.decoding.frontend import LOWEST_SFREQ
from rtbci.decoding.member import PlacedMember
from rtbci.decoding.model import Model
from rtbci.decoding.recipe import Recipe
from rtbci.decoding.soundness import HIGHEST_SFREQ
from rtbci.dsp.montage import Montage, derive
from rtbci.dsp.quality import FAULTS
from rtbci.dsp.survey import THOROUGH, Survey, excerpts, survey
from rtbci.features.base import Layout
from rtbci.recordings.selection import keep_rows
from rtbci.signals.channels import is_known, normalise, pick
from rtbci.signals.errors import RtbciError, listing
from rtbci.signals.recording import Recording
from rtbci.signals.stream_time import MOST_FILLED
from rtbci.signals.units import check_recording
from rtbci.training.classes import find_classes
from rtbci.training.size import check_size
from rtbci.training.thinning import MOST_UNPLACED, by_coverage

_DEAD_SHARE = 0.2
"""A channel that is bad for more of a recording than this would keep the person stopped."""
GLANCE = 40.0
"""Seconds of a recording that show what is wrong with it throughout."""
_FEWEST_TO_COMPARE = 16
"""Electrodes are judged against each other, so fewer than these are judged with the whole cap."""

_Surveys = list[tuple[Sequence[str], Survey]]


@dataclass(frozen=True)
class Plan:
    recipe: Recipe
    classes: tuple[str, ...]
    layout: Layout
    members: tuple[PlacedMember, ...]
    notes: tuple[str, ...]
    advice: tuple[str, ...]
    """About electrodes that need attention."""
    dead: dict[str, str]
    """The fault of each channel that is left out for it."""
    sittings: tuple[tuple[str, str], ...] = ()
    """The person and sitting of each, newest first; none if the recipe does not align them."""

    def age(self, recording: Recording) -> int:
        """How many sittings are newer than this recording's."""
        own = (recording.provenance.person, recording.provenance.sitting)
        return self.sittings.index(own) if own in self.sittings else 0


def make_plan(recordings: Sequence[Recording], recipe: Recipe, seconds: float = THOROUGH) -> Plan:
    """Check that `recipe` can be fitted to these recordings, and settle how.

    Electrodes are judged on so many `seconds` of each recording, and thoroughly if one seems dead there.
    """
    plan = plan_for(find_classes(recordings), recordings, recipe, seconds)
    check_size(recipe, plan.members, recordings)
    return plan


def plan_for(
    classes: tuple[str, ...], recordings: Sequence[Recording], recipe: Recipe, seconds: float = THOROUGH
) -> Plan:
    """The part of the plan that follows from the signal."""
    shared = [n for n in recordings[0].ch_names if all(n in other.ch_names for other in recordings)]
    if not shared:
        raise RtbciError("The recordings have no EEG channel in common. Train on files from one cap.")
    for recording in recordings:
        check_recording(recording, pick(shared, recording.ch_names, recording.info.name))
    ranked = by_coverage(shared, recordings) if _too_dense(shared, recipe) else shared
    # Most of a large cap is never used, and is looked at only if it must stand in for a bad electrode.
    examined = _inputs(_montages(recipe, shared, ranked), shared)
    if len(examined) < _FEWEST_TO_COMPARE:
        examined = tuple(shared)
    surveys, dead = _examine(recordings, examined, seconds)
    if seconds < THOROUGH and (dead or any(found.lost.any() for _, found in surveys)):
        surveys, dead = _examine(recordings, examined, THOROUGH)
    alive = _alive(recipe, dead, shared)
    if not set(_inputs(_montages(recipe, alive, ranked), alive)) <= set(examined):
        surveys, dead = _examine(recordings, shared, THOROUGH)
        alive = _alive(recipe, dead, shared)
    sfreq = min(recording.sfreq for recording in recordings)
    if sfreq < LOWEST_SFREQ:
        raise RtbciError(f"A recording has {sfreq:g} Hz; training needs {LOWEST_SFREQ:g} Hz or more.")
    sfreq /= math.ceil(sfreq / HIGHEST_SFREQ)
    close = tuple(sorted({pair for _, found in surveys for pair in found.close if set(pair) <= set(alive)}))
    montages = _montages(recipe, alive, ranked)
    members = tuple(
        PlacedMember(member, montage, sfreq, close)
        for member, montage in zip(recipe.members, montages, strict=True)
    )
    used = _inputs(montages, alive)
    notes = [note for member in members for note in member.montage.notes]
    advice = [f"Refit {listing(sorted(dead))}: left out ({_reasons(dead)})."] if dead else []
    advice += _advice(surveys, used)
    if strange := [name for name in used if not is_known(name)]:
        advice.append(
            f"It uses {listing(strange)}: no known electrode. A channel on an eye or a muscle would make the "
            "figures false; choose the scalp's with --channels."
        )
    layout = Layout(sfreq, used)
    return Plan(recipe, classes, layout, members, tuple(dict.fromkeys(notes)), tuple(advice), dead)


def plan_of(model: Model) -> Plan:
    """The plan by which a model goes on learning."""
    placed = tuple(member.placed for member in model.members)
    return Plan(model.recipe, model.classes, model.layout, placed, (), (), {})


def _too_dense(names: Sequence[str], recipe: Recipe) -> bool:
    """Whether the recipe asks for the sensorimotor electrodes, and the names leave too many candidates."""
    asked = any(member.signal.channels == "sensorimotor" for member in recipe.members)
    return asked and len(derive(names, "sensorimotor", "monopolar").outputs) > MOST_UNPLACED


def _montages(recipe: Recipe, alive: Sequence[str], ranked: Sequence[str]) -> list[Montage]:
    """For each member. Of too many candidates, it gets the first in `ranked`."""
    montages = []
    for signal in (member.signal for member in recipe.members):
        montage = derive(alive, signal.channels, signal.reference, signal.optional)
        if signal.channels == "sensorimotor" and len(found := montage.outputs) > MOST_UNPLACED:
            first = [name for name in ranked if name in found][:MOST_UNPLACED]
            montage = derive(alive, tuple(n for n in found if n in first), signal.reference, signal.optional)
            note = f"Of {len(found)} electrodes in unknown places, {len(first)} stand for all."
            montage = replace(montage, notes=(*montage.notes, note))
        montages.append(montage)
    return montages


def _inputs(montages: Sequence[Montage], names: Sequence[str]) -> tuple[str, ...]:
    return tuple(name for name in names if any(name in montage.inputs for montage in montages))


def _examine(
    recordings: Sequence[Recording], names: Sequence[str], seconds: float
) -> tuple[_Surveys, dict[str, str]]:
    """A survey of these channels in each recording, and the fault of each that is dead in any."""
    runs = [keep_rows(run, pick(names, run.ch_names)) for run in recordings]
    surveys = [survey(run.info, excerpts(run, seconds)) for run in runs]
    return [(names, found) for found in surveys], dict(
        one for found in surveys for one in _dead(names, found)
    )


def _alive(recipe: Recipe, dead: dict[str, str], shared: Sequence[str]) -> list[str]:
    """The other channels, if the recipe can do without the dead."""
    named = {
        normalise(name)
        for member in recipe.members
        if not isinstance(member.signal.channels, str)
        for name in member.signal.channels
    }
    if named & set(dead) or len(dead) == len(shared):
        needed = {name: why for name, why in dead.items() if name in named} or dead
        raise RtbciError(
            f"Channel {listing(needed)} is bad for much of a recording ({_reasons(needed)}), and "
            f"{recipe.name} needs it. Check the electrodes and the link, and record again."
        )
    return [name for name in shared if name not in dead]


def _dead(names: Sequence[str], found: Survey) -> list[tuple[str, str]]:
    """Each channel that is too often bad, with its commonest fault."""
    words = [word for word in FAULTS if word != "bridged"]
    return [
        (names[row], FAULTS[max(words, key=lambda word: found.shares[word][row])])
        for row in np.flatnonzero(found.own_share > _DEAD_SHARE).tolist()
    ]


def _reasons(dead: dict[str, str]) -> str:
    return listing(dict.fromkeys(dead.values()))


def _advice(surveys: _Surveys, used: Sequence[str]) -> list[str]:
    noisy, bridged, lost = set(), set(), 0.0
    for names, found in surveys:
        noisy |= {name for name, is_noisy in zip(names, found.noisy, strict=True) if is_noisy}
        bridged |= {pair for pair, share in found.bridges.items() if share > _DEAD_SHARE}
        lost = max(lost, float(found.lost[pick(used, names)].mean()))
    advice = []
    if pairs := [" with ".join(pair) for pair in sorted(bridged) if set(pair) <= set(used)]:
        advice.append(f"Use less gel. Bridged, and learnt as one electrode: {listing(pairs)}.")
    if noisy := noisy & set(used):
        advice.append(f"Refit {listing(sorted(noisy))}: far noisier than a good electrode.")
    if lost > MOST_FILLED / 2:
        advice.append(f"Check the link: {lost:.1%} of a recording's samples are missing.")
    return advice
