import json
import re
import subprocess
import threading
from datetime import UTC, datetime
from pathlib import Path

import numpy as np
import pytest
import pyxdf

import rtbci
from rtbci.decoding.decoder import decode
from rtbci.decoding.model_file import fingerprint
from rtbci.live import recorder as recorder_module
from rtbci.live.events import Issued, Samples
from rtbci.live.recorder import Recorder
from rtbci.live.session import Session
from rtbci.signals.errors import RtbciError
from rtbci.signals.provenance import Provenance
from rtbci.signals.stream import Marker
from rtbci.sources.opening import open_source
from tests.safety.bench import Bench
from tests.support import call, rtbci_process, wait_for

FORMAT_1 = Path(__file__).parents[1] / "formats" / "recording-1.xdf"


def streams(path):
    found, _ = pyxdf.load_xdf(path, dejitter_timestamps=False)
    return {stream["info"]["name"][0]: stream for stream in found}


class Live:
    """An armed session on the simulated person, and all that it said."""

    def __init__(self, model):
        self.session = Session(open_source("sim,skill=1,speed=12,session=1"), model)
        self.events = []
        self.session.subscribe(self.events.append)
        self.session.arm()

    @property
    def decided(self):
        return [event for event in self.events if isinstance(event, Issued) and event.decision]

    @property
    def signal(self):
        return np.hstack([event.chunk.data for event in self.events if isinstance(event, Samples)])

    def run(self, hops):
        target = len(self.decided) + hops
        wait_for(lambda: len(self.decided) >= target)


@pytest.fixture
def live(sim_model, never_late):
    live = Live(sim_model)
    yield live
    live.session.close()


@pytest.fixture
def disk(monkeypatch):
    """A disk that the test can fill. As a real one does, it takes part of a write before it refuses."""

    class Disk:
        full = False

        def __init__(self, file):
            self._file = file

        def write(self, data):
            if Disk.full and self._file.write(data[:7]):
                raise OSError(28, "No space left on device")
            return self._file.write(data)

        def __getattr__(self, name):
            return getattr(self._file, name)

        def __enter__(self):
            return self

        def __exit__(self, *error):
            self._file.close()

    real = Path.open
    monkeypatch.setattr(
        Path, "open", lambda path, *a, **k: Disk(real(path, *a, **k)) if a == ("xb",) else real(path, *a, **k)
    )
    return Disk


def test_the_file_holds_signal_markers_probabilities_commands_and_the_model(live, sim_model, tmp_path):
    with Recorder(live.session, tmp_path / "a.xdf"), live.session:
        live.run(120)
    found = streams(tmp_path / "a.xdf")
    issued = [event.command for event in live.events if isinstance(event, Issued)]
    assert np.array_equal(found["Simulated person"]["time_series"].T, live.signal)
    marked = [event.label for event in live.events if isinstance(event, Marker)]
    assert [label for label, _ in found["rtbci-markers"]["time_series"]] == marked and len(marked) >= 2
    assert [line for (line,) in found["rtbci-commands"]["time_series"]] == [c.to_json() for c in issued]
    assert issued[-1].reason == "shutdown"
    left = [c.probabilities["left"] if c.probabilities else np.nan for c in issued]
    np.testing.assert_allclose(found["rtbci-probabilities"]["time_series"][:, 0], left, atol=1e-6)
    assert json.loads(found["rtbci-session"]["time_series"][0][0])["model"]["sha256"] == fingerprint(
        sim_model
    )


def test_a_recording_of_the_simulated_person_says_so(live, tmp_path, capsys):
    with Recorder(live.session, tmp_path / "a.xdf"), live.session:
        live.run(20)
    assert "Signal    simulated" in call(capsys, "info", tmp_path / "a.xdf")[1]


@pytest.mark.parametrize("late", [False, True], ids=["from the start", "begun while driving"])
def test_decoding_the_recording_gives_the_decisions_made_live(live, sim_model, tmp_path, late):
    if late:
        live.session.start()
        live.run(30)
    with Recorder(live.session, tmp_path / "a.xdf"):
        if not late:
            live.session.start()
        live.run(150)
        live.run(60)
        live.session.close()
    decided = [issued.decision for issued in live.decided]
    again = list(decode(rtbci.read_recording(tmp_path / "a.xdf"), sim_model))
    if late:
        decided = decided[
            next(i for i in range(1, len(decided)) if decided[i].sample < decided[i - 1].sample) :
        ]
    wanted = [(d.command, d.probabilities) for d in decided if d.probabilities]
    given = [(d.command, d.probabilities) for d in again if d.probabilities]
    assert given[: len(wanted)] == wanted
    assert len(wanted) > 100


@pytest.mark.parametrize("stamps", ["taken", "sent"])
def test_losses_are_recorded_and_reported(stamps, tmp_path, capsys):
    bench = Bench(stamps)
    with Recorder(bench.loop, tmp_path / "a.xdf"):
        bench.run(3).run(10, keeping=lambda times: times % 0.5 > 0.15).run(4)
    recording = rtbci.read_recording(tmp_path / "a.xdf")
    assert len(recording.joints) >= 18
    said = call(capsys, "info", tmp_path / "a.xdf")[2]
    lost = int(re.search(r"The amplifier lost (\d+) samples", said)[1])
    assert lost == pytest.approx(17 * 256 - recording.n_samples, rel=0.1)


@pytest.mark.parametrize(
    ("how", "rate"), [({"copies": 2}, 512), ({"keeping": lambda t: t * 256 % 2 < 1}, 128)]
)
def test_a_rate_that_goes_wrong_is_given_with_the_declared_one(how, rate, tmp_path):
    bench = Bench("sent")
    with Recorder(bench.loop, tmp_path / "a.xdf"):
        bench.run(5).run(6, **how)
    notes = " ".join(rtbci.read_recording(tmp_path / "a.xdf").notes)
    assert f"declares 256 Hz, but its samples come at {rate} Hz" in notes


def test_every_part_can_be_read_after_the_amplifier_restarts_otherwise(tmp_path, capsys):
    bench = Bench()
    with Recorder(bench.loop, tmp_path / "a.xdf"):
        for channels in (("C3", "Cz", "C4"), ("C4", "C3", "Cz"), ("C4", "C3", "Cz", "Pz")):
            bench.connect(channels=channels)
            bench.run(2 if len(channels) == 3 else 1)
    by_name = [
        [chunk.data[chunk.info.ch_names.index(name)] for name in ("C3", "Cz", "C4")] for chunk in bench.chunks
    ]
    recording = rtbci.read_recording(tmp_path / "a.xdf")
    assert np.array_equal(recording.read(), np.hstack(by_name)[:, :1024]) and recording.joints == (512,)
    assert "amp#3 left out" in recording.notes[0]
    last = json.loads(call(capsys, "info", tmp_path / "a.xdf", "--json", "--stream", "amp#3")[1])
    assert (last["n_samples"], len(last["channels"])) == (256, 4)


def test_a_fault_in_the_recorder_is_told_and_leaves_a_file_that_opens(tmp_path, caplog):
    bench = Bench()
    with Recorder(bench.loop, tmp_path / "a.xdf") as recorder:
        bench.run(1).loop.mark(Marker(bench.now, None))
        wait_for(lambda: recorder.problem)
        bench.run(1)
    assert recorder.failing and "RECORDING FAILED: internal fault" in caplog.text
    assert rtbci.read_recording(tmp_path / "a.xdf").n_samples == 256


def test_the_file_is_synced_as_it_grows_by_the_recorders_own_thread(tmp_path, monkeypatch):
    syncers = []
    monkeypatch.setattr("os.fsync", lambda descriptor: syncers.append(threading.current_thread().name))
    bench = Bench()
    with Recorder(bench.loop, tmp_path / "a.xdf"):
        bench.run(1)
        assert set(wait_for(lambda: syncers)) == {"recorder"}


def test_a_file_is_never_overwritten(live, tmp_path):
    (tmp_path / "a.xdf").write_text("precious")
    with pytest.raises(RtbciError, match="never overwritten"):
        Recorder(live.session, tmp_path / "a.xdf")
    assert (tmp_path / "a.xdf").read_text() == "precious"


def test_a_full_disk_is_reported_stops_nothing_and_loses_nothing_once_freed(live, disk, tmp_path, caplog):
    with Recorder(live.session, tmp_path / "a.xdf") as recorder, live.session:
        wait_for(lambda: (tmp_path / "a.xdf").stat().st_size > 10_000)
        disk.full = True
        wait_for(lambda: "No space left" in recorder.problem)
        live.run(40)
        wait_for(lambda: "RECORDING FAILED" in caplog.text)
        assert live.session.hold is None
        disk.full = False
        wait_for(lambda: not recorder.problem)
    assert np.array_equal(rtbci.read_recording(tmp_path / "a.xdf").read(), live.signal)


def test_samples_beyond_the_memory_limit_are_counted_and_leave_a_joint(live, disk, tmp_path, monkeypatch):
    monkeypatch.setattr(recorder_module, "MOST_HELD", 300_000)
    with Recorder(live.session, tmp_path / "a.xdf") as recorder, live.session:
        disk.full = True
        live.run(400)
        disk.full = False
        wait_for(lambda: "INCOMPLETE" in recorder.problem)
        live.run(20)
    recording = rtbci.read_recording(tmp_path / "a.xdf")
    assert f"lacks {live.signal.shape[1] - recording.n_samples} samples" in recorder.problem
    assert len(recording.segments()) >= 2


def test_a_disk_that_stays_full_leaves_a_file_that_opens(live, disk, tmp_path):
    with Recorder(live.session, tmp_path / "a.xdf") as recorder, live.session:
        wait_for(lambda: (tmp_path / "a.xdf").stat().st_size > 10_000)
        disk.full = True
        live.run(20)
    assert "Its end is lost" in recorder.problem
    kept = streams(tmp_path / "a.xdf")["Simulated person"]["time_series"].T
    assert kept.size and np.array_equal(kept, live.signal[:, : kept.shape[1]])


def test_after_kill_9_at_most_the_last_second_is_missing(sim_model_path, tmp_path):
    command = ("run", "--source", "sim", "--model", sim_model_path, "--headless", "--output", "stdout")
    with rtbci_process(*command, "--record", tmp_path / "a.xdf", stdout=subprocess.PIPE) as process:
        lines = [process.stdout.readline() for _ in range(40)]
        process.kill()
        said = [json.loads(line) for line in [*lines, *process.stdout]]
    stamps = streams(tmp_path / "a.xdf")["Simulated person"]["time_stamps"]
    # Counted in hops, of which none pass while the whole process is kept waiting.
    assert sum(message["time"] > stamps[-1] for message in said) < 16
    assert rtbci.read_recording(tmp_path / "a.xdf").n_samples == len(stamps)


def test_a_recording_of_format_1_still_opens():
    recording = rtbci.read_recording(FORMAT_1)
    assert (recording.sfreq, len(recording.ch_names), recording.ch_names[8]) == (128, 19, "C3")
    assert recording.segments() == [(0, 192), (192, 256)]
    assert [(e.onset, e.duration, e.label) for e in recording.events] == [(0.5, 0.75, "left")]
    assert recording.read(0, 1)[0, 0] == pytest.approx(4.9321, abs=1e-3)


def test_a_recording_names_its_person_and_sitting(sim_model, tmp_path):
    live = Live(sim_model)
    with live.session, Recorder(live.session, tmp_path / "run.xdf", "p07", "monday") as recorder:
        wait_for(lambda: recorder.n_samples)
    known = rtbci.read_recording(tmp_path / "run.xdf").provenance
    assert (known.person, known.sitting) == ("P07", "monday")
    assert 0 <= (datetime.now(UTC) - known.start).total_seconds() < 600
    assert rtbci.read_recording(FORMAT_1).provenance == Provenance()
