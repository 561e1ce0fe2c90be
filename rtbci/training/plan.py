"""What a set of recordings allows: the classes, channels and rate of the model to be."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rtbci.decoding.frontend import LOWEST_SFREQ
from rtbci.decoding.member import PlacedMember
from rtbci.decoding.model import Model
from rtbci.decoding.recipe import Recipe
from rtbci.decoding.soundness import HIGHEST_SFREQ
from rtbci.dsp.montage import derive
from rtbci.dsp.quality import FAULTS
from rtbci.dsp.survey import Survey, excerpts, survey
from rtbci.features.base import Layout
from rtbci.signals.channels import is_known, normalise, pick
from rtbci.signals.errors import RtbciError, listing
from rtbci.signals.recording import Recording
from rtbci.signals.stream_time import MOST_FILLED
from rtbci.signals.units import check_recording
from rtbci.training.classes import find_classes
from rtbci.training.size import check_size

_DEAD_SHARE = 0.2
"""A channel that is bad for more of a recording than this would keep the person stopped."""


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


def make_plan(recordings: Sequence[Recording], recipe: Recipe) -> Plan:
    """Check that `recipe` can be fitted to these recordings, and settle how."""
    return plan_for(find_classes(recordings), recordings, recipe)


def plan_for(classes: tuple[str, ...], recordings: Sequence[Recording], recipe: Recipe) -> Plan:
    """The part of the plan that follows from the signal."""
    shared = [n for n in recordings[0].ch_names if all(n in other.ch_names for other in recordings)]
    if not shared:
        raise RtbciError("The recordings have no EEG channel in common. Train on files from one cap.")
    for recording in recordings:
        check_recording(recording, pick(shared, recording.ch_names, recording.info.name))
    surveys = [(run.ch_names, survey(run.info, excerpts(run))) for run in recordings]
    dead = {name: why for names, found in surveys for name, why in _dead(names, found) if name in shared}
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
    sfreq = min(recording.sfreq for recording in recordings)
    if sfreq < LOWEST_SFREQ:
        raise RtbciError(f"A recording has {sfreq:g} Hz; training needs {LOWEST_SFREQ:g} Hz or more.")
    sfreq /= math.ceil(sfreq / HIGHEST_SFREQ)
    alive = [name for name in shared if name not in dead]
    close = tuple(sorted({pair for _, found in surveys for pair in found.close if set(pair) <= set(alive)}))
    members = tuple(
        PlacedMember(m, derive(alive, m.signal.channels, m.signal.reference, m.signal.optional), sfreq, close)
        for m in recipe.members
    )
    check_size(recipe, members, recordings)
    used = tuple(name for name in alive if any(name in member.montage.inputs for member in members))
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


def _dead(names: Sequence[str], found: Survey) -> list[tuple[str, str]]:
    """Each channel that is too often bad, with its commonest fault."""
    words = [word for word in FAULTS if word != "bridged"]
    return [
        (names[row], FAULTS[max(words, key=lambda word: found.shares[word][row])])
        for row in np.flatnonzero(found.own_share > _DEAD_SHARE).tolist()
    ]


def _reasons(dead: dict[str, str]) -> str:
    return listing(dict.fromkeys(dead.values()))


def _advice(surveys: Sequence[tuple[Sequence[str], Survey]], used: Sequence[str]) -> list[str]:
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
