import random

import pytest

import rtbci
from rtbci.lab.coach import levelled_off
from rtbci.lab.order_run import OrderRun
from rtbci.lab.run_note import RunNote
from rtbci.live.events import Issued
from rtbci.live.session import Session
from rtbci.signals.commands import Command, Decision
from rtbci.signals.stream import Marker
from rtbci.sources.opening import open_source
from tests.support import wait_for


def test_the_live_test_counts_a_person_of_known_habits_as_the_design_defines(sim_model, tmp_path):
    """They answer after 2 s and stop after 1 s, but give right when ordered forward."""
    random.seed(0)
    session, markers = Session(open_source("sim"), sim_model), []
    session.subscribe(lambda event: isinstance(event, Marker) and markers.append(event))
    hops = {"count": 0, "since": 0, "meant": "stop", "command": "stop"}

    class Scripted(OrderRun):
        def play(self, imagery, count):
            for _ in range(count):
                hops["since"] = hops["since"] + 1 if imagery[0] == hops["meant"] else 1
                hops["meant"], hops["count"] = imagery[0], hops["count"] + 1
                if hops["since"] * self.hop_seconds >= (1 if imagery[0] == "stop" else 2):
                    hops["command"] = imagery[0].replace("forward", "right")
                decision = Decision(0, 0.0, hops["command"], 1.0, "decoded")
                self._hear(Issued(Command.of(decision, 0, hops["count"] * self.hop_seconds), decision))
            return super().play(imagery, count)

    run = Scripted(session, RunNote("test"), sim_model, 12, "feet", tmp_path / "test.xdf")
    wait_for(lambda: run.advance(0) or run.finished)
    run.close()
    session.close()
    score = run.note.score
    assert (score.asked, score.false_per_minute, score.in_control) == (12, 0, False)
    assert (score.right, score.wrong, score.time, score.stop) == pytest.approx((2 / 3, 1 / 3, 2, 1))
    assert [marker.label for marker in markers[::2]] == ["stop"] * 12
    assert all(10 <= marker.duration <= 14.1 for marker in markers[::2])
    assert {round(marker.duration) for marker in markers if marker.label == "left"} == {4}


def test_a_test_that_is_ended_early_gives_no_judgement(sim_model, tmp_path):
    session = Session(open_source("sim,skill=1,speed=16"), sim_model)
    run = OrderRun(session, RunNote("test"), sim_model, 30, "feet", tmp_path / "test.xdf")
    with session:
        wait_for(lambda: run.score)
        run.close()
    assert run.note.score.in_control is None and not run.note.finished
    rest = rtbci.read_recording(tmp_path / "test.xdf").events[0]
    assert rest.label == "stop" and 9.5 < rest.duration < 14.5


@pytest.mark.parametrize(
    ("accuracies", "enough"),
    [([0.6, 0.6], False), ([0.5, 0.6, 0.7], False), ([0.7, 0.71, 0.69], True), ([0.6, 0.5, 0.65], False)],
)
def test_more_trials_have_stopped_helping_when_two_runs_add_nothing(accuracies, enough):
    assert levelled_off(accuracies) == enough
