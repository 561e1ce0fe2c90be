"""The operator's week, through the real window, on simulated people who run fast."""

from datetime import date, timedelta

import pytest
from PySide6.QtCore import Qt

import rtbci
from rtbci.dashboard.views.command import explain
from rtbci.lab.schedule import Schedule
from rtbci.lab.works import Reading
from rtbci.sources.person import SimulatedPerson
from tests.ports import free_port

BRISK = {"runs": 2, "trials": 4, "fixation": 0, "cue": 5, "pause": 0.5, "run_break": 1}


def calibrate_and_train(desk, classes, scheme):
    page = desk.go("Calibrate")
    page.form.put(Schedule(classes, **BRISK))
    desk.speed("16×")
    assert desk.run(page.start).counts == dict.fromkeys(classes, 8)
    train = desk.window.page
    assert train.scheme.value == "best"
    train.recipe.select("riemann")
    train.scheme.select(scheme)
    desk.train(train.start)
    desk.until(lambda: desk.status.decoding and not desk.status.needs_check)
    assert desk.status.model.figures["balanced_accuracy"] > 0.6
    return train


def practise(desk):
    page = desk.go("Practise")
    page.count.setValue(2)
    desk.speed("16×")
    return desk.run(page.practise)


def let_a_day_pass(lab):
    today, yesterday = str(date.today()), str(date.today() - timedelta(1))
    for path in sorted(lab.rglob(f"*{today}*"), reverse=True):
        path.rename(path.with_name(path.name.replace(today, yesterday)))


@pytest.mark.timeout(400)
def test_two_people_and_two_days(start_rtbci, preferences, monkeypatch):
    desk, lab = start_rtbci(), preferences.folder
    desk.add_person("p01")
    desk.connect("sim,skill=1")
    desk.until(lambda: "All 19 electrodes are good" in desk.window.page.findings.text())
    train = calibrate_and_train(desk, ("left", "right", "stop"), "direct")
    assert practise(desk).score.right > 0
    desk.until(lambda: desk.go("Train").files.count() == 2)
    desk.arm()

    # The second person has one task, and scans.
    desk.add_person("P02")
    assert desk.status.hold == "disarmed" and desk.status.model is None and not train.files.count()
    desk.connect("sim,skill=1,seed=2")
    calibrate_and_train(desk, ("forward", "stop"), "best")
    assert desk.status.model.switch == ("forward",)
    desk.until(lambda: "Scanning was chosen" in train.panel.details.text())
    heard, stage = [], desk.window.console.stage
    monkeypatch.setattr(stage.speaker, "play", heard.append)
    desk.click(desk.go("Drive").own_window)
    desk.window.page.sound.setChecked(True)
    desk.speed("4×")
    desk.arm()
    desk.qtbot.keyClick(desk.window, Qt.Key.Key_Right)
    desk.until(lambda: desk.scene.command[0] == "right")
    assert heard[-1] == desk.scene.offer == "right" and stage.window.isVisible()
    desk.speed("1×")
    assert desk.window.height() == 720
    desk.go("Train").files.add([Reading(next(lab.glob("P01/*/*calibration.xdf")))])
    desk.train(train.start)
    desk.until(lambda: "P01" in train.doing.text() and train.pool.isVisible())
    desk.close()
    assert len(list(lab.glob("*/*/*.rtbci"))) == 2

    let_a_day_pass(lab)
    desk = start_rtbci()
    page = desk.window.page
    assert [page.people.item(row).text() for row in range(page.people.count())] == ["P01", "P02"]
    page.people.setCurrentRow(0)
    desk.qtbot.keyClick(page.people, Qt.Key.Key_Return)
    desk.connect("sim,skill=1", f"udp:{free_port()}")
    card = desk.go("Drive").hardware
    desk.until(lambda: desk.status.decoding and card.check.isVisible())
    assert not card.arm.isEnabled() and desk.status.model.classes == ("left", "right", "stop")
    desk.speed("16×")
    assert desk.run(card.check).accuracy > 0.6 and not desk.status.needs_check
    desk.until(lambda: desk.window.page.verdict.text().startswith("Today: "))
    desk.train(desk.window.page.update_model)
    origin = rtbci.load_model(next(lab.glob(f"P01/{date.today()}/P01_*_run-02_model.rtbci"))).origin
    assert origin.person == "P01" and len(origin.sittings) == 2 and not desk.status.needs_check

    # An electrode dies.
    generate, row = SimulatedPerson.generate, desk.scene.names.index("Cz")

    def without_cz(person, count):
        samples = generate(person, count)
        samples[row] = 0
        return samples

    desk.speed("4×")
    desk.arm_hardware()
    monkeypatch.setattr(SimulatedPerson, "generate", without_cz)
    desk.until(lambda: explain(desk.scene)[2] == "Bad signal" and desk.window.page.without.isVisible())
    assert desk.window.height() == 720
    head = desk.go("Signal").head
    desk.qtbot.mouseClick(head, Qt.MouseButton.LeftButton, pos=head.spots()["Cz"][0].toPoint())
    desk.until(lambda: "Cz" not in desk.status.model.ch_names and not desk.status.hardware.armed)
    desk.arm_hardware()
    desk.qtbot.keyClick(desk.window, Qt.Key.Key_Left)
    desk.until(lambda: desk.scene.command[0] == "left" and desk.status.course.chair.heading < 0)
    desk.click(desk.header.stop)
    desk.until(lambda: desk.scene.command == ("stop", "emergency_stop"))

    page = desk.go("Person")
    desk.until(lambda: page.sessions.topLevelItemCount() == 2)
    kinds = [entry.kind for entry in desk.window.console.shelf.entries]
    assert kinds == ["calibration", "model", "practice", "check", "model"]
