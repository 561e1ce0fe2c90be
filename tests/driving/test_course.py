import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from rtbci.driving.course import ROUTE, SPEED, TURN, Chair, clearance, drive
from rtbci.signals.commands import COMMANDS


def hold(chair, command, seconds):
    for _ in range(round(seconds * 20)):
        chair = drive(chair, command, 0.05)
    return chair


def test_each_command_moves_the_chair_its_way():
    start = Chair()
    assert hold(start, "forward", 2).x == pytest.approx(start.x + 2 * SPEED)
    assert hold(start, "right", 1).heading == pytest.approx(TURN) == -hold(start, "left", 1).heading
    assert hold(start, "stop", 5) == start


def test_the_clock_runs_from_the_first_movement_to_the_goal():
    assert hold(hold(Chair(), "left", 1), "stop", 2).seconds == pytest.approx(3)
    arrived = hold(Chair(ROUTE[-1][0] - 1.7, ROUTE[-1][1]), "forward", 10)
    assert arrived.arrived and arrived.seconds == pytest.approx(1, abs=0.06)


def test_pushing_against_a_wall_is_one_collision_and_coming_back_is_another():
    chair = hold(Chair(), "forward", 20)
    assert (chair.collisions, chair.touching) == (1, True)
    away = hold(hold(chair, "left", math.pi / TURN), "forward", 1)
    assert (away.collisions, away.touching) == (1, False)
    assert hold(away, "forward", 20).collisions == 2


@given(st.lists(st.tuples(st.sampled_from(COMMANDS), st.floats(0, 8)), max_size=12))
def test_the_chair_never_enters_an_obstacle(moves):
    chair = Chair()
    for command, seconds in moves:
        chair = hold(chair, command, seconds)
        assert clearance(chair.x, chair.y) >= 0
