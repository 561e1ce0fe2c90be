import json
import time
from dataclasses import replace

import numpy as np
import pytest
import pyxdf
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QWidget

import rtbci
from rtbci.dashboard.pages.connect import ConnectPage
from rtbci.dashboard.scene import REACTION
from rtbci.dashboard.views.command import explain
from rtbci.lab import engine
from rtbci.lab.schedule import Schedule
from rtbci.recordings.xdf_writer import XdfWriter
from rtbci.signals.commands import COMMANDS


@pytest.fixture
def recording(tmp_path, sim_runs):
    """A simulated run as a file, with markup wherever a user can put text."""
    run, writer = sim_runs[2], XdfWriter(tmp_path / "<i>run.xdf")
    names = ("<b>x</b>", *run.ch_names[1:])
    eeg = writer.add_stream("<h1>Amp", "EEG", [{"label": n, "type": "EEG", "unit": "uV"} for n in names], 256)
    writer.write_numbers(eeg, np.arange(20 * 256) / 256, run.read(0, 20 * 256).T)
    writer.write_text(writer.add_stream("m", "Markers", [{"label": "m"}], text=True), 0.5, ["<img src=x>"])
    writer.close()
    return tmp_path / "<i>run.xdf"


def test_a_whole_session_from_connecting_to_driving(desk, preferences):
    desk.connect("sim,skill=1")
    signal = desk.window.page
    desk.until(lambda: "All 19 electrodes are good" in signal.findings.text())
    desk.until(lambda: signal.rate.value.text().endswith(" Hz") and signal.lost.value.text() == "0")

    calibrate = desk.go("Calibrate")
    desk.click(desk.window.transport.speed.buttons["16×"])
    calibrate.form.put(
        Schedule(("left", "right", "stop"), runs=2, trials=3, fixation=0, cue=5, pause=1, run_break=1)
    )
    desk.click(calibrate.start)
    desk.until(lambda: desk.window.page.title == "Train")
    desk.says("Calibration finished: 6 left, 6 right, 6 stop")

    train = desk.window.page
    desk.click(desk.window.transport.speed.buttons["4×"])
    train.recipe.select("riemann")
    desk.click(train.start)
    desk.until(lambda: desk.status.decoding)
    desk.until(lambda: train.panel.figures["balanced_accuracy"].value.text().endswith("%"))
    assert desk.status.model.figures["balanced_accuracy"] > 0.6
    assert len(list(preferences.folder.glob("*_model.rtbci"))) == 1

    drive = desk.go("Drive")
    desk.until(lambda: explain(desk.scene)[2] == "Disarmed")
    desk.arm()
    desk.qtbot.keyClick(desk.window, Qt.Key.Key_Left)
    desk.until(lambda: desk.status.practice.intention == "left" and desk.scene.command[0] == "left")
    desk.until(
        lambda: desk.status.practice.chair.heading < 0 and drive.processing.value.text().endswith("ms")
    )
    desk.click(drive.autopilot)
    desk.until(lambda: not desk.status.practice.by_keys)
    desk.click(desk.header.stop)
    desk.until(lambda: desk.scene.command == ("stop", "emergency_stop"))
    assert ConnectPage(desk.window.console).address.text() == "sim,skill=1"


def test_space_and_escape_stop_wherever_the_focus_is_and_press_no_button(desk, sim_model):
    desk.connect("sim", model=sim_model)
    address = desk.go("Connect").address
    for widget, key in ((desk.header.record, "Space"), (address, "Space"), (desk.window, "Escape")):
        desk.arm()
        desk.qtbot.keyClick(widget, getattr(Qt.Key, f"Key_{key}"))
        desk.until(lambda: desk.status.hold == "emergency_stop")
    assert desk.status.recording is None and address.text() == "sim "


def test_a_click_that_waited_in_a_frozen_window_does_not_arm(desk, sim_model, monkeypatch):
    monkeypatch.setattr(engine, "CONSENT_SECONDS", 0.8)
    desk.connect("sim", model=sim_model)
    desk.until(desk.header.arm.isEnabled)
    desk.qtbot.wait(round(2000 * REACTION))
    time.sleep(1.0)  # the freeze itself
    desk.window._frame()
    desk.header.arm.click()
    desk.says("out of date")
    assert desk.status.hold == "disarmed"


def test_hardware_is_armed_apart_from_practice_and_follows_the_list_of_outputs(desk, sim_model, tmp_path):
    desk.connect("sim", f"serial:{tmp_path / 'absent'}", sim_model)
    card = desk.go("Drive").hardware
    desk.arm()
    desk.until(card.override.isVisible)
    desk.click(card.arm)
    desk.says("the EEG is simulated")
    assert not desk.status.hardware.armed
    desk.until(lambda: "failed" in card.outputs.text())

    def armed():
        if card.arm.text() == "Arm hardware" and not desk.status.hardware.armed:
            card.override.setChecked(True)
            card.arm.click()
            desk.qtbot.wait(300)
        return desk.status.hardware.armed

    desk.until(armed)
    assert not card.override.isChecked()
    page = desk.go("Connect")
    page.outputs.clear()
    page.outputs.editingFinished.emit()
    desk.until(lambda: not desk.status.outputs and not desk.status.hardware.armed)


def test_closing_the_window_sends_stop_and_closes_the_recording(desk, sim_model, preferences):
    desk.connect("sim", model=sim_model)
    desk.click(desk.header.record)
    desk.arm()
    desk.until(lambda: desk.status.recording.seconds > 0)
    desk.close()
    (path,) = preferences.folder.glob("*_session.xdf")
    streams = {stream["info"]["name"][0]: stream for stream in pyxdf.load_xdf(path)[0]}
    last = json.loads(streams["rtbci-commands"]["time_series"][-1][0])
    assert (last["command"], last["reason"]) == ("stop", "shutdown")
    assert all("footer" in stream for stream in streams.values())


def test_an_aborted_calibration_in_its_own_window_keeps_its_trials(desk):
    desk.connect("sim,speed=16")
    page = desk.go("Calibrate")
    page.place.setCurrentText("Display 1, full screen")
    desk.click(page.start)
    desk.until(lambda: page.cue_window.isFullScreen() and desk.status.calibration.counts)
    desk.click(page.pause)
    desk.until(lambda: desk.status.calibration.step.label == "paused")
    cued = sum(desk.status.calibration.counts.values())
    desk.click(page.abort)
    desk.says("ended early")
    desk.until(lambda: desk.status.calibrations and not page.cue_window.isVisible())
    events = rtbci.read_recording(desk.status.calibrations[0]).events
    assert sum(event.label in COMMANDS for event in events) == cued


def test_a_file_can_be_paused_sought_and_played_again_after_its_end(desk, recording):
    desk.connect(f"file:{recording}")
    transport = desk.window.transport
    desk.click(transport.play)
    desk.until(lambda: desk.status.source.file.paused and transport.play.text() == "Play")
    transport.position.triggerAction(transport.position.SliderAction.SliderPageStepAdd)
    desk.until(lambda: desk.status.source.file.position >= 10)
    desk.click(transport.speed.buttons["16×"])
    desk.click(transport.play)
    desk.until(lambda: desk.status.source.file.position == 20 and desk.status.source.file.paused)
    desk.click(transport.speed.buttons["1×"])
    desk.until(lambda: transport.play.text() == "Play")
    desk.click(transport.play)
    desk.until(lambda: 0 < desk.status.source.file.position < 20)


def test_names_from_a_file_are_never_rich_text(desk, recording):
    desk.connect(f"file:{recording}")
    desk.until(lambda: desk.scene.markers)
    for title in desk.window.pages:
        assert not desk.go(title).grab().isNull()
    labels = desk.window.findChildren(QLabel)
    assert any("<b>x</b>" in label.text() for label in labels)
    assert {label.textFormat() for label in labels} == {Qt.TextFormat.PlainText}
    assert not any(widget.toolTip() for widget in desk.window.findChildren(QWidget))


def test_mistakes_appear_as_messages_and_the_window_goes_on(desk, sim_model, recording, tmp_path):
    page = desk.window.page
    page.address.setText(f"file:{tmp_path / 'absent.edf'}")
    desk.click(page.start)
    desk.says("absent.edf")
    desk.ask(engine.Engine.open_model, recording)
    desk.says("no rtbci model")
    desk.connect(f"file:{recording}")
    desk.ask(engine.Engine.use_model, replace(sim_model, ch_names=("FCz", *sim_model.ch_names[1:])), "other")
    desk.says("lacks channel FCz")
    assert not desk.status.decoding
    calibrate = desk.go("Calibrate")
    for name in ("left", "right", "forward"):
        calibrate.form.classes[name].setChecked(False)
    desk.click(calibrate.start)
    desk.says("two or more")


def test_a_failing_recording_raises_an_alarm_that_lasts(desk, monkeypatch):
    def full(writer):
        raise OSError(28, "No space left on device")

    desk.connect("sim")
    with monkeypatch.context() as patch:
        patch.setattr(XdfWriter, "flush", full)
        desk.click(desk.header.record)
        desk.says("RECORDING FAILED")
        desk.window.banners.clear()
        desk.says("RECORDING FAILED")
    desk.says("nothing was lost")


def test_each_menu_of_the_signal_page_changes_the_traces(desk, recording):
    desk.connect(f"file:{recording},speed=40")
    desk.until(lambda: desk.status.source.file.paused and desk.scene.scope.count == 20 * 256)
    page = desk.window.page
    pictures = [page.traces.grab().toImage()]
    for menu in (page.channels, page.notch, page.band, page.scale, page.span):
        menu.setCurrentIndex(menu.currentIndex() + 1)
        pictures.append(page.traces.grab().toImage())
        assert pictures[-1] != pictures[-2]


def test_training_is_ordered_with_the_ticked_files_and_the_fields(desk, tmp_path, monkeypatch):
    orders = []
    monkeypatch.setattr(engine, "Job", lambda work, order, path: orders.append(order))
    page = desk.go("Train")
    page.add([tmp_path / "yes.edf"])
    page.add([tmp_path / "no.edf"], ticked=False)
    page.recipe.select("riemann")
    page.labels.setText(" physionet ")
    page.budget.setValue(2.5)
    desk.click(page.start)
    desk.until(lambda: orders)
    assert orders == [engine.Order((tmp_path / "yes.edf",), "riemann", "physionet", 2.5)]
