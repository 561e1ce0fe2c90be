import multiprocessing
import threading
from contextlib import ExitStack, closing
from dataclasses import replace

import pytest

from rtbci.decoding.model import Verdict
from rtbci.decoding.model_file import fingerprint, save_model
from rtbci.decoding.without import without
from rtbci.lab import seat as seat_module
from rtbci.lab.engine import CONSENT_SECONDS, Engine
from rtbci.lab.history import standing_verdict
from rtbci.lab.link import Remote, serve
from rtbci.lab.people import add_person
from rtbci.lab.schedule import Schedule
from rtbci.lab.seat import Seat, Today
from rtbci.lab.works import Order, Reading
from rtbci.live.events import Issued, Restarted
from rtbci.signals.errors import RtbciError
from rtbci.signals.lsl import now
from tests.ports import free_port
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
        lambda: engine.runs.calibrate(Schedule(), tmp_path / "a.xdf"),
    ):
        engine.arm(now())
        change()
        assert status_of(engine).hold == "disarmed"
    with pytest.raises(RtbciError, match="run is under way"):
        engine.arm(now())


def test_the_chair_stands_while_disarmed_although_the_person_means_to_move(engine):
    engine._session.source.set_speed(8)
    commands = []

    def wants_to_move():
        # A decoder takes the first seconds of a stream for rest.
        engine.steer("right" if len(commands) > 160 else "stop")
        engine.tick()
        commands.extend(issued.decision.command for issued in engine.feed.take().commands if issued.decision)
        return commands.count("right") > 5

    wait_for(wants_to_move)
    assert engine.status.course.chair.heading == 0
    engine.arm(now())
    wait_for(lambda: status_of(engine).course.chair.heading > 0)
    engine.restart_course()
    engine.disarm()
    assert status_of(engine).course.chair.seconds == 0


def test_a_stop_does_not_wait_for_a_request_that_blocks(engine, monkeypatch, tmp_path):
    blocked, release = threading.Event(), threading.Event()
    monkeypatch.setattr(seat_module, "load_model", lambda path: blocked.set() or release.wait(60) / 0)
    ours, theirs = multiprocessing.Pipe()
    engine.arm(now())
    thread = threading.Thread(target=serve, args=(engine, theirs), daemon=True)
    thread.start()
    with closing(Remote(ours)) as remote:
        remote.ask(Seat.open_model, tmp_path)
        assert blocked.wait(30)
        remote.ask(Engine.emergency_stop)
        wait_for(lambda: engine._session.hold == "emergency_stop")
        release.set()
        wait_for(lambda: any("Internal fault" in n.text for u in remote.updates() for n in u.batch.notices))
    thread.join(30)


def test_training_can_be_cancelled_and_its_mistakes_come_back(engine, tmp_path):
    order = Order((Reading(tmp_path / "absent.xdf"),), "riemann")
    before = set(multiprocessing.active_children())
    engine.workshop.train(order, tmp_path / "m.rtbci")
    assert status_of(engine).job and set(multiprocessing.active_children()) != before
    engine.workshop.cancel()
    assert status_of(engine).job is None and set(multiprocessing.active_children()) == before
    engine.workshop.train(order, tmp_path / "m.rtbci")
    with pytest.raises(RtbciError, match=r"absent\.xdf"):
        wait_for(engine.tick, timeout=90)
    assert status_of(engine).job is None and not list(tmp_path.iterdir())


def test_hardware_waits_for_a_rest_in_this_sitting_even_with_the_override(engine, tmp_path, warm_jobs):
    outputs = [f"udp:{free_port()}"]
    engine.connect("sim,skill=1,speed=16,session=1", outputs)
    with pytest.raises(RtbciError, match="another sitting"):
        engine.arm_hardware(now(), override=True)
    engine.runs.rest(tmp_path / "rest.xdf")

    def judged():
        if run := status_of(engine).run:
            engine.runs.shown(run.number, now())
        return not (engine.status.run or engine.status.job)

    wait_for(judged, timeout=90)
    assert engine.status.today == Today(known=True)
    engine.arm_hardware(now(), override=True)
    engine.connect("sim,seed=2", outputs)
    assert status_of(engine).needs_check


def test_todays_verdict_is_the_one_that_counts(engine):
    engine.seat.learn(Today(True, Verdict("chance", "No better than chance.")))
    assert engine._session.model.verdict.level == status_of(engine).model.verdict.level == "chance"


def test_a_check_that_went_worse_stands_after_a_restart_whatever_a_rest_shows(
    sim_model, tmp_path, monkeypatch
):
    def start_rtbci():
        engine = stack.enter_context(closing(Engine()))
        engine.choose_person(person)
        return engine

    def finish(engine, kind, found):
        """A run that the job judges so."""
        monkeypatch.setattr(engine.workshop, "start", lambda title, work, then: then(found))
        getattr(engine.runs, kind)(person.new_file(f"{kind}.xdf"))
        engine.runs.current.finished = True
        engine.runs.end()

    def level(engine):
        return status_of(engine).model.verdict.level

    person, fit = add_person(tmp_path, "A"), replace(sim_model, verdict=Verdict("fit", "Good."))
    save_model(fit, path := person.new_file("model.rtbci"))
    with ExitStack() as stack:
        (engine := start_rtbci()).connect("sim", outputs=())
        finish(engine, "check", (Verdict("chance", "Bad today."), 0.3))
        engine.seat.open_model(path)
        assert level(engine) == "chance" and status_of(engine).today.verdict
        (engine := start_rtbci()).connect("sim", outputs=())
        finish(engine, "rest", "")
        assert level(engine) == engine._session.model.verdict.level == "chance"
        assert not engine.status.needs_check
        assert standing_verdict(person, without(fit, ["Cz"])).summary == "Bad today."
        assert standing_verdict(person, replace(fit, trained_on=("other",))).level == "fit"
        finish(engine, "check", (fit.verdict, 0.9))
        assert level(start_rtbci()) == "fit"


def test_an_amplifier_that_takes_anothers_place_begins_a_new_sitting(engine):
    engine.seat.learn(Today(known=True))
    assert not status_of(engine).needs_check
    source = engine._session.source
    source.info = replace(source.info, origin="another")
    assert status_of(engine).needs_check


def test_the_record_button_leaves_the_decoder_as_it_is(never_late, engine, sim_model, tmp_path):
    events = []
    engine._session.subscribe(events.append)
    engine._session.source.set_speed(8)
    engine.tick()

    def decided():
        return [event.decision for event in events if isinstance(event, Issued) and event.decision]

    wait_for(lambda: any(decision.probabilities for decision in decided()))
    before = len(decided())
    engine.record(tmp_path / "a.xdf")
    wait_for(lambda: len(decided()) > before + 20)
    engine.end_recording()
    assert all(decision.probabilities for decision in decided()[before:])
    assert sum(isinstance(event, Restarted) for event in events) == 1
    assert fingerprint(sim_model).encode() in (tmp_path / "a.xdf").read_bytes()


def test_too_many_electrodes_left_out_stop_the_model_until_some_come_back(engine, sim_model):
    engine.seat.leave_out(sim_model.ch_names[:-2])
    assert not status_of(engine).decoding and "train" in engine.status.misfit.lower()
    engine.seat.leave_out(sim_model.ch_names[:1])
    assert status_of(engine).decoding and engine.status.model.ch_names == sim_model.ch_names[1:]


def test_a_calibration_gives_feedback_from_its_own_first_run_and_then_gives_the_model_back(
    engine, tmp_path, warm_jobs
):
    engine._session.source.set_speed(16)
    schedule = Schedule(("left", "stop"), runs=2, trials=5, fixation=0, pause=0.5, run_break=8, feedback=True)
    engine.runs.calibrate(schedule, tmp_path / "a.xdf")

    def cue():
        run = status_of(engine).run
        engine.runs.shown(run.number, now())
        waiting = run.step.run == 2 and not engine.status.coaching
        engine.runs.pause(waiting)
        engine._session.source.set_speed(1 if waiting else 16)
        return run.feedback and run

    assert wait_for(cue, timeout=120).step.run == 2
    assert engine._session.model.classes == ("left", "stop") and "after each run" in engine.status.coaching
    engine.runs.end()
    assert engine._session.model is engine.seat.model
