"""Whether this person can drive with this model, in plain words."""

from collections.abc import Mapping, Sequence
from typing import Any

from rtbci.decoding.model import Level, Verdict
from rtbci.signals.commands import STOP
from rtbci.signals.errors import listing

FEWEST_TO_JUDGE = 10
FIT_HITS = 0.6
FIT_WRONG = 0.1
FIT_FALSE_PER_MINUTE = 2.0
"""Twice the default budget, as a few minutes of rest measure it no more finely."""
FIT_CLASS_HITS = 0.4
FIT_MOVING_AT_REST = 0.2
"""A command that sticks is only one false command, so the share of rest spent moving counts too."""
_REST_MINUTES = 0.75
_MARGIN = 0.02
"""Folds share their training runs, so accuracy varies a little more than its interval says."""
_ENOUGH_TRIALS = 40


def judge(figures: Mapping[str, Any], channel_advice: Sequence[str] = (), mixed: bool = True) -> Verdict:
    """The verdict on cross-validated figures. `mixed` says that the classes took turns in the recordings."""
    classes = figures["per_class"]
    few = [f"{name} has {own['trials']}" for name, own in classes.items() if own["trials"] < FEWEST_TO_JUDGE]
    if few or figures["interval"] is None:
        advice = f"Record more: each class needs {FEWEST_TO_JUDGE} clean trials, and {listing(few)}."
        return Verdict("unjudged", "Too few trials to judge this model.", (advice, *channel_advice))
    if figures["interval"][0] <= figures["chance"] + _MARGIN:
        summary = (
            f"No better than chance: balanced accuracy is {figures['balanced_accuracy']:.0%}, and guessing "
            f"gives {figures['chance']:.0%}. Do not drive with this model."
        )
        advice = (
            "Check that the events mean what --labels says. Ask the person to feel the movement, not to "
            "picture it. Many people need several sessions."
        )
        return Verdict("chance", summary, (*channel_advice, advice, *_more_trials(classes)))
    weak = [name for name, own in classes.items() if name != STOP and (own["hits"] or 0) < FIT_CLASS_HITS]
    lacks = _shortcomings(figures, weak)
    if not mixed:
        lacks.append(
            "the classes were recorded apart, so the model may have learnt the time and not the task"
        )
    level: Level = "practice" if lacks else "fit"
    summary = (
        f"Practice only: better than chance, but {'; '.join(lacks)}."
        if lacks
        else f"Fit to drive: {figures['hits']:.0%} of commands came as cued, {figures['wrong']:.0%} wrong, "
        f"with {figures['false_per_minute']:.1f} false commands in a minute of rest."
    )
    advice_lines = [*_fewer_classes(classes, weak), *_more_trials(classes)] if lacks else []
    return Verdict(level, summary, (*_class_lines(classes, weak), *channel_advice, *advice_lines))


def _shortcomings(figures: Mapping[str, Any], weak: list[str]) -> list[str]:
    lacks = []
    if figures["hits"] < FIT_HITS:
        lacks.append(f"only {figures['hits']:.0%} of commands came as cued (driving needs {FIT_HITS:.0%})")
    elif weak:
        lacks.append(f"{listing(weak)} seldom came when cued")
    if figures["wrong"] > FIT_WRONG:
        lacks.append(f"{figures['wrong']:.0%} came wrong (driving allows {FIT_WRONG:.0%})")
    if figures["rest_minutes"] < _REST_MINUTES:
        lacks.append("there is too little rest (stop trials) to count false commands")
    elif (rate := figures["false_per_minute"]) > FIT_FALSE_PER_MINUTE:
        lacks.append(
            f"rest gave {rate:.1f} false commands a minute (driving allows {FIT_FALSE_PER_MINUTE:g})"
        )
    elif figures["moving_at_rest"] > FIT_MOVING_AT_REST:
        lacks.append(f"it was moving through {figures['moving_at_rest']:.0%} of the rest")
    return lacks


def _class_lines(classes: Mapping[str, Any], weak: list[str]) -> list[str]:
    groups = {"Works": [name for name in classes if name not in (*weak, STOP)], "Does not work yet": weak}
    return [
        f"{title}: " + listing(f"{name} ({classes[name]['hits']:.0%} hits)" for name in names) + "."
        for title, names in groups.items()
        if names
    ]


def _fewer_classes(classes: Mapping[str, Any], weak: list[str]) -> list[str]:
    if not weak or len(classes) < 3:
        return []
    worst = min(weak, key=lambda name: (classes[name]["hits"], classes[name]["sensitivity"]))
    return [f"Try fewer classes: leave out {worst}."]


def _more_trials(classes: Mapping[str, Any]) -> list[str]:
    fewest = min(own["trials"] for own in classes.values())
    return [f"Try more trials: {_ENOUGH_TRIALS} a class, where the smallest has {fewest}."] * (
        fewest < _ENOUGH_TRIALS
    )
