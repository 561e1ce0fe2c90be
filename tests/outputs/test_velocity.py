from hypothesis import given
from hypothesis import strategies as st

from rtbci.outputs.velocity import Ramp, Speeds
from rtbci.signals.commands import COMMANDS


def test_speed_builds_up_at_the_acceleration_and_starts_anew_after_a_silence():
    ramp = Ramp(Speeds(speed=0.5, acceleration=2.0))
    speeds = [ramp("forward", now)[0] for now in (0, 0.125, 0.25, 0.375, 1.0, 1.125)]
    assert speeds == [0, 0.25, 0.5, 0.5, 0, 0.25]


@given(st.lists(st.tuples(st.sampled_from(COMMANDS), st.floats(0, 0.2)), min_size=20))
def test_no_limit_is_ever_passed_and_stop_is_never_ramped(steps):
    ramp = Ramp(Speeds(speed=0.3, turn=0.7, acceleration=2.0, turn_acceleration=3.0))
    now, before = 0.0, (0.0, 0.0)
    for word, elapsed in steps:
        now += elapsed
        linear, angular = after = ramp(word, now)
        assert 0 <= linear <= 0.3 and abs(angular) <= 0.7
        if word == "stop":
            assert after == (0, 0)
        else:
            assert abs(linear - before[0]) <= 2 * elapsed + 1e-9
            assert abs(angular - before[1]) <= 3 * elapsed + 1e-9
        before = after
