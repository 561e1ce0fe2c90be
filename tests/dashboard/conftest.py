import logging
import multiprocessing
import threading

import pytest
from PySide6.QtCore import Qt

from rtbci.dashboard.opening import Opening
from rtbci.dashboard.preferences import Preferences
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
        self.window.resize(1366, 768)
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
        self.until(lambda: any(words in text for text in self.window.banners.texts))

    def connect(self, address, outputs="", model=None):
        page = self.go("Connect")
        page.address.setText(address)
        page.outputs.setText(outputs)
        self.click(page.start)
        self.until(lambda: self.window.page.title == "Signal" and self.scene.scope)
        if model:
            self.ask(Engine.use_model, model, "test")
            self.until(lambda: self.status.decoding)

    def arm(self):
        """Press Arm as a person would, again if the window had been out of date."""

        def armed():
            if self.status.hold and self.header.arm.text() == "Arm practice":
                self.header.arm.click()
                self.qtbot.wait(150)
            return self.status.hold is None

        self.until(armed)

    def close(self):
        self.window.close()
        self.thread.join(30)
        assert not self.thread.is_alive()


@pytest.fixture
def preferences(tmp_path, qapp):
    preferences = Preferences(tmp_path / "dashboard.ini")
    preferences.set("folder", str(tmp_path / "session"))
    return preferences


@pytest.fixture
def desk(qtbot, preferences, caplog):
    caplog.set_level(logging.INFO, "rtbci")
    desk = Desk(qtbot, preferences)
    yield desk
    desk.close()
    desk.window.deleteLater()
    assert "Internal fault" not in caplog.text
