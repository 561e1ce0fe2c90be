from dataclasses import replace
from itertools import groupby

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rtbci.control.scanning import Scanner, Scanning
from rtbci.signals.errors import RtbciError

SETTINGS = Scanning(("left",), 0.0, 1.0, reference=0.5, needed=2.0, leave=0.3, delay=1.0, dwell=2.0)


def feed(scanner, *stretches, familiar=1.0):
    """Each hop's command and offer. A stretch is seconds and a raw score, or an array of scores."""
    scores = np.concatenate([np.full(round(16 * s[0]), s[1]) if type(s) is tuple else s for s in stretches])
    return [(scanner.update(score, familiar)[0], scanner.offer) for score in scores.tolist()]


def scan(*stretches, settings=SETTINGS):
    return feed(Scanner(settings, 1 / 16), *stretches)


def spells(values):
    return [(value, len(list(group)) / 16) for value, group in groupby(values)]


def moves(hops):
    return [command for command, _ in groupby(command for command, _ in hops) if command != "stop"]


def rest(seconds, level=0.0, seed=0):
    noise = np.random.default_rng(seed).normal(size=16 * seconds + 15)
    return level + np.convolve(noise, np.ones(16) / 4, "valid")


def test_at_rest_the_movements_are_offered_in_turn_and_none_is_given():
    hops = scan((10, -0.5))
    assert spells(offer for _, offer in hops)[1:4] == [("right", 2), ("forward", 2), ("left", 2)]
    assert not moves(hops)


def test_the_switch_takes_the_offer_keeps_it_and_relaxing_stops():
    hops = scan((4, 0), (20, 3), (1, 0))
    assert moves(hops) == ["right"]
    assert hops[24 * 16 - 1] == ("right", "right")
    assert hops[24 * 16 + 4] == ("stop", "right")


def test_an_offer_stands_for_as_long_as_a_weak_switch_needs():
    strong, weak = (
        [command for command, _ in scan((4, 0), (9, raw))].index("right") / 16 for raw in (3, 1.2)
    )
    assert strong < 5.5 < 6.5 < weak


def test_imagery_that_begins_late_keeps_its_own_offer():
    assert moves(scan((4.8, 0), (5, 3))) == ["right"]


def test_imagery_that_outlasts_its_offer_never_takes_the_next():
    hops = scan((4, 0), (12.2, 0.9), (20, 9), settings=replace(SETTINGS, needed=5))
    assert hops[-1][1] != "right"
    assert not moves(hops)


def test_a_switch_that_is_on_from_the_start_moves_nothing():
    assert not moves(scan((30, 3)))


@given(st.floats(3, 9), st.floats(0.1, 1.0), st.floats(2, 1e6))
def test_no_burst_of_a_second_moves_however_large(before, seconds, raw):
    assert not moves(scan((before, 0), (seconds, raw), (3, 0)))


def test_a_rest_that_differs_from_the_calibration_is_learnt():
    scanner = Scanner(replace(SETTINGS, spread=1.5, needed=2.8), 1 / 16)
    feed(scanner, rest(120, level=1.5))
    assert len(moves(feed(scanner, rest(300, level=1.5, seed=1)))) <= 5
    scanner.empty_window()
    assert moves(feed(scanner, (2, 1.5), (4, 4.5)))


def test_the_end_of_a_long_time_with_closed_eyes_gives_no_lasting_movement():
    hops = scan(rest(600, level=-8), rest(30))
    assert np.mean([command != "stop" for command, _ in hops[-30 * 16 :]]) < 0.2


def test_an_unfamiliar_signal_moves_nothing_and_teaches_nothing():
    scanner = Scanner(SETTINGS, 1 / 16)
    assert not moves(feed(scanner, (2, 0), (30, 50), familiar=0.0))
    scanner.empty_window()
    assert spells(c == "stop" for c, _ in feed(scanner, (2, 0), (8, 1.3))) == spells(
        c == "stop" for c, _ in scan((2, 0), (8, 1.3))
    )


def test_the_seconds_before_a_fault_are_unlearnt():
    scanner = Scanner(SETTINGS, 1 / 16)
    feed(scanner, (2, 40))
    scanner.unlearn()
    scanner.empty_window()
    assert feed(scanner, (2, 0), (8, 1.3)) == scan((2, 0), (8, 1.3))


@pytest.mark.parametrize("change", [{"switch": ()}, {"switch": ("stop",)}, {"spread": 0}, {"level": np.nan}])
def test_settings_that_make_no_sense_are_refused(change):
    with pytest.raises(RtbciError, match=f"Expected {next(iter(change))}"):
        replace(SETTINGS, **change)
