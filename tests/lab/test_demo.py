import shutil
import sys
from contextlib import closing

import pytest

from rtbci.lab import demo
from rtbci.lab.engine import Engine

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only here can the cache be moved")


@pytest.fixture
def cache(monkeypatch, tmp_path):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    return tmp_path / "cache" / "rtbci"


@pytest.fixture
def trains(sim_model):
    """Starts the demo, and says whether that took a new model."""

    def start():
        kept = demo.kept_model()
        model = kept or demo.keep(sim_model)
        assert (model.operating_point, model.verdict) == (sim_model.operating_point, sim_model.verdict)
        return kept is None

    return start


def test_the_model_is_made_once(cache, trains):
    assert [trains(), trains()] == [True, False]


@pytest.mark.parametrize(
    "damage", [lambda data: b"", lambda data: data[:-9], lambda data: data[:-9] + bytes(range(9))]
)
def test_a_damaged_model_is_replaced(cache, trains, damage):
    trains()
    (path,) = cache.iterdir()
    path.write_bytes(damage(path.read_bytes()))
    assert [trains(), trains()] == [True, False]


def test_changed_code_makes_a_new_model_and_old_ones_do_not_pile_up(cache, trains, monkeypatch, tmp_path):
    code = shutil.copytree(demo.PACKAGE / "control", tmp_path / "code" / "control")
    monkeypatch.setattr(demo, "PACKAGE", code.parent)
    for version in range(6):
        (code / "evidence.py").write_text(f"version = {version}")
        assert trains()
    assert len(list(cache.iterdir())) == 4


def test_without_room_for_it_the_demo_still_starts(cache, trains):
    cache.parent.write_text("a file where the folder should be")
    assert [trains(), trains()] == [True, True]


@pytest.mark.parametrize(
    ("meanwhile", "drives"),
    [
        (lambda engine: None, True),
        (Engine.emergency_stop, False),
        (Engine.disconnect, False),
        (lambda engine: engine.connect("sim,seed=1", ()), False),
    ],
)
def test_the_first_demo_drives_once_calibrated_unless_the_operator_has_stepped_in(
    cache, sim_model, monkeypatch, meanwhile, drives
):
    waiting, driven = [], []
    with closing(Engine()) as engine:
        monkeypatch.setattr(engine.workshop, "start", lambda title, work, then: waiting.append(then))
        demo.drive_when_calibrated(engine, driven.append)
        engine.tick()
        assert engine.status.source.info.simulated and not engine.status.outputs
        meanwhile(engine)
        engine.tick()
        waiting[0](sim_model)
    assert bool(driven) == drives and demo.kept_model()
