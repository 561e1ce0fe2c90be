import numpy as np
import pytest

from rtbci.lab.cued_run import CuedRun
from rtbci.lab.run import CUE_STREAM
from rtbci.lab.run_note import RunNote
from rtbci.lab.schedule import Schedule
from rtbci.live.session import Session
from rtbci.signals import lsl
from rtbci.signals.stream import Chunk, Marker
from rtbci.sources.opening import open_source
from tests.receiving import feeding
from tests.support import wait_for


class Rig:
    """A calibration on a clock that the test turns."""

    def __init__(self, path, source="sim"):
        self.session, self.markers, self.time = Session(open_source(source)), [], 100.0
        self.session.subscribe(lambda event: isinstance(event, Marker) and self.markers.append(event))
        schedule = Schedule(("left", "right"), runs=1, trials=1)
        self.calibration = CuedRun(self.session, RunNote("calibration", schedule), schedule.steps(), path)

    @property
    def state(self):
        return self.calibration.state(self.time)

    def show(self):
        self.calibration.shown(self.state.number, self.time)
        return self.state.step.label

    def wait(self, seconds, silent=False):
        self.time += seconds
        self.calibration.advance(self.time, silent)

    def reach_cue(self):
        while self.show() not in ("left", "right"):
            self.wait(10)


@pytest.fixture
def rig(tmp_path, request):
    rig = Rig(tmp_path / "cues.xdf", getattr(request, "param", "sim"))
    yield rig
    rig.calibration.close()
    rig.session.close()


def test_a_step_begins_when_it_is_drawn_and_only_once(rig):
    rig.wait(60)
    assert rig.state.step.label == "ready" and not rig.markers
    rig.calibration.shown(7, rig.time)
    rig.show()
    rig.wait(4.9)
    rig.show()
    assert rig.markers == [Marker(160.0, "ready", 5.0)]
    rig.wait(0.2)
    assert rig.state.step.label == "fixation"


def test_the_simulated_person_follows_the_cue_and_then_relaxes(rig):
    rig.reach_cue()
    assert rig.session.source.person.intention == rig.state.step.label
    rig.wait(4)
    assert rig.show() == "pause" and rig.session.source.person.intention == "stop"


def test_a_pause_lets_the_cue_end_and_loses_no_trial(rig):
    rig.reach_cue()
    rig.calibration.pausing = True
    rig.wait(1)
    assert rig.state.step.label in ("left", "right")
    for _ in range(3):
        rig.wait(100)
        assert rig.show() == "paused"
    rig.calibration.pausing = False
    while not rig.calibration.finished:
        rig.show()
        rig.wait(10)
    assert rig.calibration.counts == {"left": 1, "right": 1}


def test_no_cue_is_given_while_the_source_is_silent(rig, caplog):
    for _ in range(3):
        rig.show()
        rig.wait(100, silent=True)
    assert rig.state.step.label == "paused" and caplog.text.count("No samples") == 1
    rig.wait(1)
    assert rig.state.step.label == "fixation"


def test_a_cue_is_taken_off_the_screen_when_the_amplifier_stops_and_comes_again(rig):
    rig.reach_cue()
    cue = rig.state.step.label
    rig.wait(0.5, silent=True)
    assert rig.show() == "paused" and "No samples" in rig.state.held and not rig.state.counts
    rig.wait(1)
    rig.reach_cue()
    assert rig.state.counts == {cue: 1} and not rig.state.held


@pytest.mark.parametrize(("every", "warning"), [(25, "4.0% of the samples are missing"), (500, None)])
def test_the_share_of_missing_samples_is_told_once(rig, caplog, every, warning):
    info = rig.session.source.info
    for second in range(4):
        data = np.random.default_rng(second).normal(0, 10, (len(info.ch_names), 1000))
        data[:, 7::every] = np.nan
        rig.session.receive(Chunk(info, data, np.arange(1000.0)))
        rig.wait(0.1)
    assert rig.state.missing == pytest.approx(1 / every)
    assert caplog.text.count(warning or "missing") == bool(warning)


@pytest.mark.parametrize("rig", ["sim,speed=8"], indirect=True)
def test_a_fast_simulated_person_gets_cues_as_much_shorter(rig):
    rig.reach_cue()
    assert rig.markers[-1].duration == 0.5


def test_cues_go_out_on_lsl_with_the_time_at_which_they_were_drawn(rig):
    pylsl = lsl.library()
    (stream,) = wait_for(lambda: pylsl.resolve_byprop("name", CUE_STREAM, timeout=1))
    inlet = pylsl.StreamInlet(stream, recover=False)
    inlet.open_stream(10)
    feeding(rig.calibration._outlet._outlet)
    rig.show()
    assert inlet.pull_sample(10) == (["ready"], 100.0)
    inlet.close_stream()


def test_no_cue_is_given_while_the_disk_is_full(rig, monkeypatch, caplog):
    def refuse(writer):
        raise OSError(28, "No space left on device")

    rig.show()
    with monkeypatch.context() as patch:
        patch.setattr("rtbci.recordings.xdf_writer.XdfWriter.flush", refuse)
        wait_for(lambda: rig.calibration.recorder.failing)
        for _ in range(3):
            rig.wait(10)
            assert rig.show() == "paused"
    assert "Nothing can be recorded" in caplog.text
    wait_for(lambda: not rig.calibration.recorder.failing)
    rig.reach_cue()


def test_the_stream_of_cues_ends_with_the_run(rig):
    def streams():
        return {stream.uid() for stream in lsl.library().resolve_byprop("name", CUE_STREAM, 99, lsl.SEARCH)}

    before = wait_for(streams)
    rig.calibration.close()
    assert len(before - streams()) == 1
