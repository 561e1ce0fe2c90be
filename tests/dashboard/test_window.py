import json
import logging
import time
from dataclasses import replace

import numpy as np
import pytest
import pyxdf
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractButton, QLabel, QWidget

import rtbci
from rtbci.dashboard.scene import REACTION
from rtbci.decoding.model import Verdict
from rtbci.lab import engine
from rtbci.lab.feed import Notice
from rtbci.lab.schedule import Schedule
from rtbci.lab.seat import Seat
from rtbci.lab.works import Order, Reading
from rtbci.lab.workshop import Workshop
from rtbci.recordings.xdf_writer import XdfWriter
from rtbci.signals.commands import COMMANDS
from rtbci.sources.person import SimulatedPerson
from tests.ports import free_port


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
    card.override.setChecked(True)
    desk.ask(engine.Engine.use_model, sim_model, "another", True)
    desk.until(lambda: not card.override.isChecked())
    desk.arm_hardware()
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


def test_an_aborted_calibration_keeps_its_trials_and_is_resumed(desk):
    desk.add_person("P1")
    desk.connect("sim,speed=16")
    page, own_window = desk.go("Calibrate"), desk.window.console.stage.window
    page.form.put(Schedule(("left", "stop"), runs=2, trials=3, fixation=0, pause=1, run_break=1))
    page.place.setCurrentText("Display 1, full screen")
    desk.click(page.start)
    desk.until(lambda: own_window.isFullScreen() and desk.status.run.counts and page.run.traces.isVisible())
    desk.click(page.run.pause)
    desk.until(lambda: desk.status.run.step.label == "paused")
    cued = sum(desk.status.run.counts.values())
    assert not desk.run(page.run.abort).finished and not own_window.isVisible()
    first = desk.status.outcome.path
    assert sum(event.label in COMMANDS for event in rtbci.read_recording(first).events) == cued
    desk.speed("16×")
    desk.until(lambda: page.resume.text() == f"Resume ({12 - cued} left)")
    rest = desk.run(page.resume)
    assert rest.finished and sum(rest.counts.values()) == 12 - cued and rest.earlier == (first.name,)
    desk.until(lambda: len(desk.window.page.files.ticked()) == 2)
    assert desk.window.console.shelf.unfinished() is None


def test_a_calibration_on_dead_electrodes_asks_first(desk, monkeypatch, preferences):
    generate = SimulatedPerson.generate
    monkeypatch.setattr(
        SimulatedPerson, "generate", lambda *given: generate(*given) * np.c_[range(19)].clip(0, 1)
    )
    desk.add_person("P1")
    desk.connect("sim,speed=4")
    dead = desk.scene.names[0]
    page = desk.go("Calibrate")
    desk.click(page.start)
    desk.says("No EEG from some electrodes")
    assert dead in desk.status.run.held and not desk.status.run.counts
    desk.click(page.run.go_on)
    desk.until(lambda: desk.status.run.counts and not desk.window.messages.texts)
    assert desk.status.left_out == preferences.amplifier("sim").left_out == (dead,)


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
    page = desk.go("Connect")
    page.address.setText(f"file:{tmp_path / 'absent.edf'}")
    desk.click(page.start)
    desk.says("absent.edf")
    desk.ask(Seat.open_model, recording)
    desk.says("no rtbci model")
    desk.connect(f"file:{recording}")
    desk.ask(engine.Engine.use_model, replace(sim_model, ch_names=("FCz", *sim_model.ch_names[1:])), "other")
    desk.until(lambda: "lacks channel FCz" in desk.status.misfit)
    desk.until(desk.go("Train").panel.remedies["retrain"].isVisible)
    desk.add_person("P1")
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
        desk.window.messages.clear()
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


def test_training_is_ordered_with_the_ticked_files_and_each_piece_of_advice_is_a_button(
    desk, sim_model, tmp_path, monkeypatch
):
    orders = []
    monkeypatch.setattr(Workshop, "start", lambda self, title, work, then: orders.append(work.args[0]))
    page, yes = desk.go("Train"), Reading(tmp_path / "yes.edf", "physionet")
    page.files.add([yes, Reading(tmp_path / "no.edf")])
    page.files.setCurrentRow(0)
    desk.qtbot.keyClick(page.files, Qt.Key.Key_Return)
    page.recipe.select("riemann")
    page.budget.setValue(2.5)
    desk.click(page.start)
    advice = ("Try fewer classes: leave out forward.", "Try scanning (--scheme best), which needs less.")
    desk.ask(engine.Engine.use_model, replace(sim_model, verdict=Verdict("practice", "So-so.", advice)), "m")
    for action in ("leave_out_class", "scan"):
        desk.click(page.panel.remedies[action])
    desk.until(lambda: len(orders) == 3)
    assert orders[0] == Order((yes,), "riemann", "best", 2.5)
    assert orders[2] == Order((yes,), "riemann", "scan", 2.5, ("forward",))
    assert "--" not in page.panel.details.text()
    desk.click(page.panel.remedies["practise"])
    assert desk.window.page.title == "Practise"


def test_only_a_chord_arms_from_the_keyboard(desk, sim_model):
    desk.connect("sim", model=sim_model)
    desk.go("Drive")
    desk.window.activateWindow()
    desk.until(lambda: desk.window.isActiveWindow() and desk.header.arm.isEnabled())
    reached = set()
    for _ in range(20):
        desk.qtbot.keyClick(desk.window.focusWidget(), Qt.Key.Key_Tab)
        reached.add(desk.window.focusWidget())
    assert desk.header.record in reached and not reached & {desk.header.arm, desk.window.page.hardware.arm}

    def armed():
        if not desk.header.arm.armed and desk.status.hold:
            modifiers = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.ShiftModifier
            desk.qtbot.keyClick(desk.window, Qt.Key.Key_P, modifiers)
            desk.qtbot.wait(150)
        return desk.status.hold is None

    desk.until(armed)


def test_a_message_moves_no_control_and_every_page_fits_a_small_screen(desk, sim_model):
    desk.connect("sim,channels=64", f"udp:{free_port()}", sim_model)
    for title in desk.window.pages:
        buttons = [each for each in desk.go(title).findChildren(QAbstractButton) if each.isVisible()]
        desk.qtbot.wait(20)
        places = [button.mapTo(desk.window, button.rect().center()).y() for button in buttons]
        desk.window.messages.say(Notice(logging.ERROR, "A long message. " * 40))
        desk.qtbot.wait(20)
        assert places == [button.mapTo(desk.window, button.rect().center()).y() for button in buttons]
        desk.window.messages.clear()
    assert (desk.window.width(), desk.window.height()) == (1280, 720)


def test_a_foreign_file_shows_what_training_finds_and_its_events_get_their_meanings(desk, recording):
    page = desk.go("Train")
    page.sheet.open([Reading(recording)])
    desk.until(lambda: "<img src=x>" in page.sheet.meanings)
    assert "Trials: none" in page.sheet.facts.text() and "--" not in page.sheet.verdict.text()
    page.sheet.meanings["<img src=x>"].select("left")
    desk.click(page.sheet.use)
    assert "Trials: 1 left" in page.sheet.facts.text()
    (reading,) = page.files.ticked()
    assert [event.label for event in reading.read().events] == ["left"]


def test_channel_names_are_typed_once_for_an_amplifier(desk, recording):
    page, names = desk.go("Connect"), [f"C{number}" for number in (3, 1, 2, 4)]
    desk.qtbot.keyClicks(page.channels, ",".join([*names, *"-" * 15]))
    desk.connect(f"file:{recording}")
    assert list(desk.scene.names) == names
    page.address.setText("sim")
    assert not page.channels.text()
    page.address.setText(f"file:{recording},speed=2")
    assert page.channels.text().startswith("C3,C1")


def test_a_board_that_measures_impedances_has_them_drawn_on_the_head(desk):
    desk.connect("brainflow:synthetic")
    page = desk.window.page
    desk.click(page.measure)
    desk.until(lambda: "C3" in desk.status.source.impedances)
    with_them, status = page.head.grab().toImage(), desk.status
    desk.scene.status = replace(status, source=replace(status.source, impedances={}))
    assert page.head.grab().toImage() != with_them
