"""The one window: five pages under a header that always holds the emergency stop."""

import time

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QStackedWidget, QWidget

from rtbci.dashboard.banner import Banners
from rtbci.dashboard.console import Console
from rtbci.dashboard.header import Header
from rtbci.dashboard.keys import Keys
from rtbci.dashboard.opening import Opening
from rtbci.dashboard.pages.base import Page
from rtbci.dashboard.pages.calibrate import CalibratePage
from rtbci.dashboard.pages.connect import ConnectPage
from rtbci.dashboard.pages.drive import DrivePage
from rtbci.dashboard.pages.signal import SignalPage
from rtbci.dashboard.pages.train import TrainPage
from rtbci.dashboard.parts import GAP, column, row
from rtbci.dashboard.preferences import Preferences
from rtbci.dashboard.rail import Rail
from rtbci.dashboard.scene import Scene
from rtbci.dashboard.transport import Transport
from rtbci.lab.engine import Engine
from rtbci.lab.link import Remote
from rtbci.signals.lsl import now

_FRAME_MS = 16
_READABLE = 0.2
"""Seconds between changes of the figures and slow plots; nobody reads faster."""


class Window(QWidget):
    def __init__(self, remote: Remote, opening: Opening, preferences: Preferences | None = None) -> None:
        super().__init__()
        self.setWindowTitle("rtbci")
        self.banners = Banners()
        self.console = console = Console(
            Scene(), remote, preferences or Preferences(), self.banners.say, self.banners.clear, self.go
        )
        self.calibrate, self.drive = CalibratePage(console, opening.cue_screen), DrivePage(console)
        pages = (ConnectPage(console), SignalPage(console), self.calibrate, TrainPage(console), self.drive)
        self.pages: dict[str, Page] = {page.title: page for page in pages}
        self.header, self.rail, self.transport = Header(console), Rail(console, pages), Transport(console)
        self._stack = QStackedWidget()
        for page in pages:
            self._stack.addWidget(page)
        middle = column(self.banners, (self._stack, 1), gap=GAP, margin=GAP)
        self.setLayout(row(self.rail, (column(self.header, (middle, 1), self.transport, gap=0), 1), gap=0))
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self._keys = Keys(console, self.drive)
        self._read = 0.0
        self._timer = QTimer(self)
        self._timer.setTimerType(Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._frame)
        self._timer.start(_FRAME_MS)
        self.go(opening.page)

    @property
    def page(self) -> Page:
        return list(self.pages.values())[self._stack.currentIndex()]

    def go(self, title: str) -> None:
        self._stack.setCurrentWidget(self.pages[title])
        self.rail.select(title)
        self.setFocus()
        self.page.refresh()

    def closeEvent(self, event: QCloseEvent) -> None:
        """The engine takes the closed pipe for its cue to send stop and close the recordings."""
        self._timer.stop()
        self._keys.release()
        self.console.remote.close()
        for child in self.findChildren(QWidget):
            if child.isWindow():
                child.close()

    def _frame(self) -> None:
        scene = self.console.scene
        try:
            updates = self.console.remote.updates()
        except EOFError:
            self.close()
            return
        self.console.remote.ask(Engine.attend)
        arming = scene.status.hold, scene.status.hardware
        for update in updates:
            before = scene.status
            scene.take(update)
            for notice in update.batch.notices:
                self.banners.say(notice)
            for page in self.pages.values():
                page.follow(before, scene.status)
        scene.analyse(now())
        scene.note_frame()
        self.header.animate()
        self.page.animate()
        if time.monotonic() - self._read >= _READABLE or (scene.status.hold, scene.status.hardware) != arming:
            self._read = time.monotonic()
            self.rail.setEnabled(not self.calibrate.holds_the_screen)
            self.banners.refresh(scene)
            for part in (self.header, self.rail, self.transport, self.page):
                part.refresh()
