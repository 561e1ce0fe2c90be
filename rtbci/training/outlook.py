"""What training would make of some recordings, without training."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from rtbci.decoding.recipe import DEFAULT_RECIPE, load_recipe
from rtbci.recordings.interpreting.recording import FileRecording
from rtbci.recordings.leftovers import unmatched_labels, unused_events
from rtbci.recordings.trials import trials
from rtbci.signals.commands import COMMANDS
from rtbci.signals.errors import RtbciError
from rtbci.signals.recording import Recording
from rtbci.training.classes import find_classes, take_turns
from rtbci.training.plan import Plan, plan_for
from rtbci.training.size import check_size
from rtbci.training.verdict import APART

_KINDS = {
    "body": "eye, heart, muscle or spare input",
    "trigger": "events",
    "label": "events",
    "counter": "counter",
    "validity": "validity flag",
    "time": "clock",
    "other": "no EEG, or not chosen",
}


@dataclass(frozen=True)
class Outlook:
    used: tuple[str, ...]
    left_out: dict[str, str]
    """The reason for each channel."""
    trials: dict[str, int]
    unused: dict[str, int]
    """How often each event without a command comes, the commonest first."""
    warnings: tuple[str, ...]
    problem: str
    """Why training would refuse; empty if it would begin."""


def outlook(recordings: Sequence[Recording]) -> Outlook:
    recipe = load_recipe(DEFAULT_RECIPE)
    counts = Counter(trial.label for recording in recordings for trial in trials(recording))
    warnings, problems = unmatched_labels(recordings), []
    left_out = {
        channel.name or "unnamed": _KINDS[channel.kind]
        for recording in recordings
        for channel in (recording.others if isinstance(recording, FileRecording) else ())
    }
    try:
        find_classes(recordings)
        warnings += [] if take_turns(recordings) else [f"The model cannot be fit to drive: {APART}."]
    except RtbciError as error:
        problems.append(str(error))
    used: tuple[str, ...] = ()
    try:
        if recordings:
            plan = plan_for((), recordings, recipe)
            check_size(recipe, plan.members, recordings)
            used, warnings = plan.layout.ch_names, [*warnings, *plan.advice]
            left_out = _not_planned(recordings, plan) | left_out
    except RtbciError as error:
        problems.append(str(error))
    return Outlook(
        used,
        left_out,
        {name: counts[name] for name in COMMANDS if name in counts},
        unused_events(recordings),
        tuple(warnings),
        next(iter(problems), ""),
    )


def _not_planned(recordings: Sequence[Recording], plan: Plan) -> dict[str, str]:
    def reason(name: str) -> str:
        everywhere = all(name in recording.ch_names for recording in recordings)
        return f"not needed by the recipe {plan.recipe.name}" if everywhere else "not in every file"

    names = (name for run in recordings for name in run.ch_names if name not in plan.layout.ch_names)
    return {name: plan.dead.get(name) or reason(name) for name in names}
