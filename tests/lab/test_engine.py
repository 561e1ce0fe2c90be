import multiprocessing
import threading
from contextlib import closing

import pytest

from rtbci.lab import engine as engine_module
from rtbci.lab.engine import CONSENT_SECONDS, Engine
from rtbci.lab.folder import new_file
from rtbci.lab.jobs import Order
from rtbci.lab.link import Remote, serve
from rtbci.lab.schedule import Schedule
from rtbci.signals.errors import RtbciError
from rtbci.signals.lsl import now
from tests.support import wait_for


@pytest.fixture
def engine(sim_model):
    with closing(Engine()) as engine:
        engine.use_model(sim_model, "test")
        engine.connect("sim,skill=1", outputs=())
        yield engine


def status_of(engine):
    engine.tick()
    return engine.status


def test_consent_that_is_old_or_from_before_a_stop_arms_nothing(engine):
    before_stop = now()
    engine.emergency_stop()
    with pytest.raises(RtbciError, match="out of date"):
        engine.arm(before_stop)
    engine.arm(seen := now())
    assert status_of(engine).hold is None
    engine._session.emergency_stop()  # as a subscriber can
    with pytest.raises(RtbciError, match="out of date"):
        engine.arm(seen)
    engine._session.board.halted_at -= 60
    with pytest.raises(RtbciError, match="out of date"):
        engine.arm(now() - CONSENT_SECONDS - 1)
    assert status_of(engine).hold == "emergency_stop"


def test_a_calibration_a_new_model_and_a_new_source_each_disarm(engine, sim_model, tmp_path):
    for change in (
        lambda: engine.use_model(sim_model, "again"),
        lambda: engine.connect("sim", outputs=()),
        lambda: engine.calibrate(Schedule(), tmp_path / "a.xdf"),
    ):
        engine.arm(now())
        change()
        assert status_of(engine).hold == "disarmed"
    with pytest.raises(RtbciError, match="calibration is running"):
        engine.arm(now())


def test_the_chair_stands_while_disarmed_although_the_person_means_to_move(engine):
    engine.set_speed(8)
    engine.steer("right")
    commands = []

    def wants_to_move():
        engine.tick()
        commands.extend(issued.decision.command for issued in engine.feed.take().commands if issued.decision)
        return commands.count("right") > 5

    wait_for(wants_to_move)
    assert engine.status.practice.chair.heading == 0
    engine.arm(now())
    wait_for(lambda: status_of(engine).practice.chair.heading > 0)
    engine.restart_course()
    engine.disarm()
    assert status_of(engine).practice.chair.seconds == 0


def test_a_stop_does_not_wait_for_a_request_that_blocks(engine, monkeypatch, tmp_path):
    blocked, release = threading.Event(), threading.Event()
    monkeypatch.setattr(engine_module, "load_model", lambda path: blocked.set() or release.wait(60) / 0)
    ours, theirs = multiprocessing.Pipe()
    engine.arm(now())
    thread = threading.Thread(target=serve, args=(engine, theirs), daemon=True)
    thread.start()
    with closing(Remote(ours)) as remote:
        remote.ask(Engine.open_model, tmp_path)
        assert blocked.wait(30)
        remote.ask(Engine.emergency_stop)
        wait_for(lambda: engine._session.hold == "emergency_stop")
        release.set()
        wait_for(lambda: any("Internal fault" in n.text for u in remote.updates() for n in u.batch.notices))
    thread.join(30)


def test_training_can_be_cancelled_and_its_mistakes_come_back(engine, tmp_path):
    order = Order((tmp_path / "absent.xdf",), "riemann")
    before = set(multiprocessing.active_children())
    engine.train(order, tmp_path)
    assert status_of(engine).job and set(multiprocessing.active_children()) != before
    engine.cancel_job()
    assert status_of(engine).job is None and set(multiprocessing.active_children()) == before
    engine.train(order, tmp_path)
    with pytest.raises(RtbciError, match=r"absent\.xdf"):
        wait_for(engine.tick, timeout=90)
    assert status_of(engine).job is None and not list(tmp_path.iterdir())


def test_a_new_name_is_never_one_that_is_taken(tmp_path):
    for _ in range(3):
        new_file(tmp_path / "new", "a.xdf").touch(exist_ok=False)
    assert len(list((tmp_path / "new").iterdir())) == 3
    with pytest.raises(RtbciError, match="Cannot use the folder"):
        new_file(next((tmp_path / "new").iterdir()), "a.xdf")
