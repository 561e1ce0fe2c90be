"""Whether this person can drive with this model, in plain words."""

from collections.abc import Mapping, Sequence
from typing import Any

from rtbci.decoding.model import Verdict
from rtbci.driving.command_test import LEAST_RIGHT, LONGEST_STOP, MOST_FALSE_PER_MINUTE, MOST_WRONG
from rtbci.signals.errors import listing

FEWEST_TO_JUDGE = 10
APART = "the classes were recorded apart, so the model may have learnt the time and not the task"
MOST_MOVING_AT_REST = 0.2
"""A command that sticks is only one false command, so the share of rest spent moving counts too."""
_WORKS = 0.6
"""The share of its orders that a movement must get right to be called working."""
REST_MINUTES = 0.75
_MARGIN = 0.02
"""Folds share their training runs, so accuracy varies a little more than its interval says."""
_ENOUGH_TRIALS = 40
_ROOM = 0.5
"""Of the misses and errors that the command test allows. Who uses more often fails it on a new run."""
_RAREST = 50
"""The few trials behind the command test cannot show that an error is rarer than one in so many."""


def judge(
    figures: Mapping[str, Any],
    advice: Sequence[str] = (),
    mixed: bool = True,
    fewest: int = FEWEST_TO_JUDGE,
    rehearsed: bool = False,
    rest_minutes: float = REST_MINUTES,
) -> Verdict:
    """The verdict on held-out figures. `mixed` says that the classes took turns in the recordings.

    A command test that was only `rehearsed`, as in training, must be passed with room to spare.
    """
    classes, test = figures["per_class"], figures["command_test"]
    few = [f"{name} has {own['trials']}" for name, own in classes.items() if own["trials"] < fewest]
    if few or figures["interval"] is None:
        more = f"Record more: each class needs {fewest} clean trials, and {listing(few)}."
        return Verdict("unjudged", "Too few trials to judge this model.", (more, *advice))
    if figures["interval"][0] <= figures["chance"] + _MARGIN:
        summary = (
            f"No better than chance: balanced accuracy is {figures['balanced_accuracy']:.0%}, and guessing "
            f"gives {figures['chance']:.0%}. Do not drive with this model."
        )
        check = (
            "Check that the events mean what --labels says; if imagery begins later than they do, add "
            "offset=SECONDS to it. Ask the person to feel the movement, not to picture it. "
            "Many people need several sessions."
        )
        return Verdict("chance", summary, (*advice, check, *_more_trials(classes)))
    lacks = _shortcomings(figures, rest_minutes)
    if not mixed:
        lacks.insert(0, APART)
    if rehearsed and not lacks and _narrow(test):
        lacks.append("in control too narrowly to count on it in a new run")
    how = _how_to_drive(figures)
    if not lacks:
        return Verdict("fit", f"Fit to drive: {expectation(test)}.", (how, *_class_lines(figures), *advice))
    expected = [f"Expect {expectation(test)}."] if test and test["time"] else []
    details = (
        how,
        *expected,
        *_class_lines(figures),
        *_what_to_try(figures),
        *advice,
        *_more_trials(classes),
    )
    return Verdict("practice", f"Practice only: better than chance, but {'; '.join(lacks)}.", details)


def _narrow(test: Mapping[str, Any]) -> bool:
    return bool(max((1 - test["right"]) / (1 - LEAST_RIGHT), test["wrong"] / MOST_WRONG) > _ROOM + 1e-9)


def with_room(figures: Mapping[str, Any]) -> bool:
    """Whether the command test used up no more than half of what it allows in misses and errors."""
    test = figures["command_test"]
    return not _narrow(test) and test["false_per_minute"] <= _ROOM * MOST_FALSE_PER_MINUTE


def expectation(test: Mapping[str, Any]) -> str:
    """The figures of a command test in which some orders came out right, as a person would say them."""
    wrong, rate = test["wrong"], test["false_per_minute"]
    errs = f"1 in {1 / wrong:.0f}" if wrong * _RAREST >= 1 else f"fewer than 1 in {_RAREST}"
    return (
        f"about {test['time']:.0f} s a command, {_down(test['right'])} right, {errs} wrong, and "
        f"{rate:.1f} false commands in a minute of rest"
    )


def _shortcomings(figures: Mapping[str, Any], rest_minutes: float) -> list[str]:
    test = figures["command_test"]
    if figures["rest_minutes"] < rest_minutes:
        return ["there is too little rest (stop trials) to count false commands"]
    if not test:
        return ["no held-out part has both rest and imagery of 2 s or more, as the command test needs"]
    lacks = []
    if figures["left_out"]:
        lacks.append(f"{listing(figures['left_out'])} does not work and is left out")
    if test["right"] < LEAST_RIGHT:
        lacks.append(f"only {_down(test['right'])} of orders came right (driving needs {LEAST_RIGHT:.0%})")
    if test["wrong"] > MOST_WRONG:
        lacks.append(f"more than {MOST_WRONG:.0%} of orders came wrong")
    if test["false_per_minute"] > MOST_FALSE_PER_MINUTE:
        lacks.append(f"rest gave more than {MOST_FALSE_PER_MINUTE:g} false command a minute")
    if (test["stop"] or 0) > LONGEST_STOP:
        lacks.append(f"stopping took {test['stop']:.1f} s (driving allows {LONGEST_STOP:g})")
    if figures["moving_at_rest"] > MOST_MOVING_AT_REST and figures["scheme"] == "direct":
        lacks.append(f"it was moving through {figures['moving_at_rest']:.0%} of the rest")
    return lacks


def _how_to_drive(figures: Mapping[str, Any]) -> str:
    if figures["scheme"] == "direct":
        return "Direct control: imagine a movement to get it, and relax to stop."
    if figures["scheme"] == "both":
        return "Training chose direct control in some folds, and scanning in the others."
    *others, last = figures["switch"]
    tasks = f"{', '.join(others)} or {last}" if others else last
    return (
        f"Scanning: when the wanted movement is on offer, imagine what the calibration cued as {tasks}. "
        "Keep imagining to keep moving, and relax to stop."
    )


def _direct_shares(figures: Mapping[str, Any]) -> dict[str, float]:
    """Under direct control, the share of its orders that each of the model's movements got right."""
    test = figures["scheme"] == "direct" and figures["command_test"]
    shares = test["right_by_movement"] if test else {}
    return {
        name: share
        for name, share in shares.items()
        if name in figures["per_class"] and name not in figures["left_out"]
    }


def _class_lines(figures: Mapping[str, Any]) -> list[str]:
    groups: dict[str, list[str]] = {"Works": [], "Does not work yet": []}
    for name, share in _direct_shares(figures).items():
        groups["Works" if share >= _WORKS else "Does not work yet"].append(f"{name} ({share:.0%} right)")
    return [f"{title}: {listing(names)}." for title, names in groups.items() if names]


def _what_to_try(figures: Mapping[str, Any]) -> list[str]:
    if not (shares := _direct_shares(figures)):
        return []
    worst = min(shares, key=shares.__getitem__)
    if len(figures["per_class"]) == 2:
        return [f"This model can give only {worst}. Scanning (--scheme scan) gives all three movements."]
    worst = next(iter(figures["left_out"]), worst)
    weak = len(shares) > 2 and (figures["left_out"] or shares[worst] < _WORKS)
    fewer = [f"Try fewer classes: leave out {worst}."] if weak else []
    return [*fewer, "Try scanning (--scheme best), which needs only one imagery that differs from rest."]


def _more_trials(classes: Mapping[str, Any]) -> list[str]:
    fewest = min(own["trials"] for own in classes.values())
    return [f"Try more trials: {_ENOUGH_TRIALS} a class, where the smallest has {fewest}."] * (
        fewest < _ENOUGH_TRIALS
    )


def _down(share: float) -> str:
    """Rounded down, so that a near miss does not read as a pass."""
    return f"{int(100 * share + 1e-9)}%"
