"""Rule 8: consent is for one person."""

from contextlib import closing
from dataclasses import replace

import pytest

from rtbci.lab.engine import Engine
from rtbci.lab.people import add_person
from rtbci.lab.seat import Seat
from rtbci.lab.works import Order, Reading
from rtbci.signals.errors import RtbciError
from rtbci.signals.lsl import now
from tests.ports import free_port


def test_changing_the_person_disarms_and_clears_all_that_was_the_others(sim_model, tmp_path):
    with closing(Engine()) as engine:
        engine.use_model(sim_model, "test", known=True)
        engine.connect("sim", [f"udp:{free_port()}"])
        engine.arm_hardware(now(), override=True)
        engine.record(tmp_path / "a.xdf")
        engine.tick()
        assert engine.status.hardware.armed
        engine.workshop.train(Order((Reading(tmp_path / "a.xdf"),)), tmp_path / "m.rtbci")
        sitting = engine.seat.sitting
        engine.choose_person(add_person(tmp_path, "B"))
        engine.tick()
        status = engine.status
    assert status.hold == "disarmed" and not status.hardware.armed and engine.seat.sitting != sitting
    assert (status.model, status.decoding, status.recording, status.job) == (None, False, None, None)


def test_another_persons_model_is_refused(sim_model, tmp_path):
    runs = tuple(replace(run, person="A") for run in sim_model.origin.runs)
    seat = Seat(lambda: None)
    seat.take(add_person(tmp_path, "B"))
    with pytest.raises(RtbciError, match="model of A, and B is in the cap"):
        seat.use_model(replace(sim_model, origin=replace(sim_model.origin, runs=runs)), "a.rtbci")
    assert seat.model is None
