from dataclasses import replace
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

from rtbci.decoding.recipe import parse_recipe
from rtbci.signals.errors import RtbciError
from rtbci.signals.provenance import Provenance
from rtbci.signals.recording import Event, Recording
from rtbci.signals.stream import StreamInfo
from rtbci.training.classes import find_classes, take_turns
from rtbci.training.outlook import outlook
from rtbci.training.plan import make_plan

NOON = datetime(2024, 5, 1, 12, tzinfo=UTC)


def run(labels, minute=None, duration=4.0, first=0.0, names=("C3", "C4")):
    data = np.random.default_rng(0).normal(0, 10, (len(names), 500 * len(labels)))
    events = tuple(Event(first + 5 * n, duration, label) for n, label in enumerate(labels))
    start = None if minute is None else NOON + timedelta(minutes=minute)
    recording = Recording.from_array(StreamInfo("run", 100.0, tuple(names)), data, events)
    return replace(recording, provenance=Provenance(start=start))


@pytest.mark.parametrize(
    ("files", "dated", "expected"),
    [
        (["L", "R"] * 4, True, True),
        (["L", "R"] * 4, False, False),
        (["L"] * 4 + ["R"] * 4, True, False),
        (["LRLR", "LRLR"], False, True),
        (["LRLRLRLR", "S", "S", "S", "S"], False, False),
        (["LSLSLSLS", "RSRSRSRS"], True, False),
        (["LSLSLSLSRSRSRSRS"], False, False),
        (["LSLS", "RSRS"] * 2, True, True),
    ],
)
def test_classes_that_were_recorded_apart(files, dated, expected):
    words = {"L": "left", "R": "right", "S": "stop"}
    runs = [run([words[c] for c in file], at if dated else None) for at, file in enumerate(files)]
    assert take_turns(runs) == take_turns(runs[::2] + runs[1::2]) == expected


@pytest.mark.parametrize(
    ("recording", "message"),
    [
        (run(["left", "right"] * 4, duration=1.25), "last 1.25 s.*duration=4"),
        (run(["left", "right"] * 4, first=1e9), "All 8 markers lie outside the signal"),
        (replace(run(["left", "right"] * 4), joints=tuple(range(50, 4000, 50))), "79 joints"),
        (replace(run(["left"]), events=()), "--events"),
    ],
)
def test_the_real_cause_is_named(recording, message):
    with pytest.raises(RtbciError, match=message):
        find_classes([recording])


def test_the_outlook_says_what_training_would_use():
    found = outlook([run(["left", "right", "beep"] * 4, names=("C3", "C4", "Fp1", "Foo"))])
    assert (found.used, list(found.left_out), found.problem) == (("C3", "C4", "Foo"), ["Fp1"], "")
    assert (found.trials, found.unused) == ({"left": 4, "right": 4}, {"beep": 4})
    assert any("It uses Foo: no known electrode" in warning for warning in found.warnings)
    assert "at least two" in outlook([run(["beep"])]).problem


def test_a_recipe_too_large_for_memory_is_refused_before_it_is_fitted():
    features = {"kind": "tangent", "window": 0.5, "bands": [[low, low + 2] for low in range(4, 36, 2)]}
    recipe = parse_recipe({"features": features, "classifier": {"kind": "discriminant"}}, "wide")
    with pytest.raises(RtbciError, match="65,536 numbers"):
        make_plan([run(["left", "right"] * 20, names=[f"E{n}" for n in range(64)])], recipe)
