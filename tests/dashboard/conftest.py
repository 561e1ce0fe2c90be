import logging
import multiprocessing
import threading

import pytest
from PySide6.QtCore import Qt

from rtbci.dashboard.opening import Opening
from rtbci.dashboard.preferences import Preferences
from rtbci.dashboard.theme import apply_theme
from rtbci.dashboard.window import Window
from rtbci.lab.engine import Engine
from rtbci.lab.link import Remote, serve

PATIENCE = 90_000


class Desk:
    """The real window on a real engine, which runs on a thread of this process."""

    def __init__(self, qtbot, preferences):
        self.qtbot, self.engine = qtbot, Engine()
        ours, theirs = multiprocessing.Pipe()
        self.thread = threading.Thread(target=serve, args=(self.engine, theirs), daemon=True)
        self.thread.start()
        self.window = Window(Remote(ours), Opening(), preferences)
        self.window.resize(1280, 720)
        self.window.show()
        self.scene, self.header, self.ask = self.window.console.scene, self.window.header, Remote(ours).ask

    @property
    def status(self):
        return self.scene.status

    def until(self, condition):
        self.qtbot.waitUntil(lambda: bool(condition()), timeout=PATIENCE)

    def click(self, button):
        self.until(lambda: button.isEnabled() and button.isVisible())
        self.qtbot.mouseClick(button, Qt.MouseButton.LeftButton)

    def go(self, title):
        self.click(self.window.rail.steps[title])
        return self.window.page

    def says(self, words):
        self.until(lambda: any(words in text for text in self.window.messages.texts))

    def add_person(self, code):
        page = self.go("Person")
        page.code.setText(code)
        self.click(page.add)
        self.until(lambda: self.status.person and self.status.person.code == code.upper())

    def speed(self, name):
        self.click(self.window.transport.speed.buttons[name])
        self.until(lambda: self.status.source.speed == float(name[:-1].replace("½", "0.5")))

    def run(self, button):
        """Start a run, and give its note once it has ended and been judged."""
        before = self.status.outcome
        self.click(button)
        self.until(lambda: self.status.outcome != before)
        self.speed("½×")  # or the simulated person takes the core that the job needs
        self.until(lambda: not self.status.job)
        return self.status.outcome.note

    def train(self, button):
        done = self.status.jobs_done
        self.click(button)
        self.until(lambda: self.status.jobs_done > done)

    def connect(self, address, outputs="", model=None, known=True):
        page = self.go("Connect")
        page.address.setText(address)
        page.outputs.setText(outputs)
        self.click(page.start)
        self.until(lambda: self.window.page.title == "Signal" and self.scene.scope)
        if model:
            self.ask(Engine.use_model, model, "test", known)
            self.until(lambda: self.status.decoding)

    def arm(self):
        """Press Arm as a person would, again if the window had been out of date."""

        def armed():
            if self.status.hold and not self.header.arm.armed:
                self.header.arm.click()
                self.qtbot.wait(150)
            return self.status.hold is None

        self.until(armed)

    def arm_hardware(self):
        card = self.go("Drive").hardware

        def armed():
            if not card.arm.armed and not self.status.hardware.armed:
                card.override.setChecked(True)
                card.arm.click()
                self.qtbot.wait(300)
            return self.status.hardware.armed

        self.until(armed)

    def close(self):
        self.window.close()
        self.thread.join(30)
        assert not self.thread.is_alive()


@pytest.fixture
def preferences(tmp_path, qapp):
    preferences = Preferences(tmp_path / "dashboard.ini")
    preferences.set("folder", str(tmp_path / "session"))
    preferences.set("sound", "off")
    return preferences


@pytest.fixture(scope="session")
def theme(qapp):
    apply_theme(qapp)


@pytest.fixture
def start_rtbci(qtbot, theme, preferences, caplog, warm_jobs, monkeypatch):
    monkeypatch.setattr("rtbci.dashboard.window._FRAME_MS", 50)  # painting is most of what these tests cost
    caplog.set_level(logging.INFO, "rtbci")
    desks = []
    yield lambda: desks.append(Desk(qtbot, preferences)) or desks[-1]
    for desk in desks:
        desk.close()
        desk.window.deleteLater()
    assert not [record for record in caplog.get_records("call") if "Internal fault" in record.getMessage()]


@pytest.fixture
def desk(start_rtbci):
    return start_rtbci()
