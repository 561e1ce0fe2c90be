"""The one window: its pages under a header that always holds the emergency stop."""

import time

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QStackedWidget, QWidget

from rtbci.dashboard.console import Console
from rtbci.dashboard.header import HeaderBar
from rtbci.dashboard.keys import Keys
from rtbci.dashboard.message_bar import MessageBar
from rtbci.dashboard.opening import Opening
from rtbci.dashboard.pages.base import Page
from rtbci.dashboard.pages.calibrate import CalibratePage
from rtbci.dashboard.pages.connect import ConnectPage
from rtbci.dashboard.pages.drive import DrivePage
from rtbci.dashboard.pages.person import PersonPage
from rtbci.dashboard.pages.practise import PractisePage
from rtbci.dashboard.pages.signal import SignalPage
from rtbci.dashboard.pages.train import TrainPage
from rtbci.dashboard.parts import GAP, column, follow_layout, row
from rtbci.dashboard.preferences import Preferences
from rtbci.dashboard.rail import Rail
from rtbci.dashboard.scene import Scene
from rtbci.dashboard.shelf import Shelf
from rtbci.dashboard.stage import Stage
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
        self.messages, scene, preferences = MessageBar(), Scene(), preferences or Preferences()
        stage = Stage(self, scene, remote, preferences, self.messages.say)
        self.console = console = Console(
            scene, remote, preferences, Shelf(), stage, self.messages.say, self.messages.clear, self.go
        )
        if opening.cue_screen is not None:
            stage.use_display(opening.cue_screen)
        kinds = (PersonPage, ConnectPage, SignalPage, CalibratePage, TrainPage, PractisePage, DrivePage)
        pages = [kind(console) for kind in kinds]
        self.pages: dict[str, Page] = {page.title: page for page in pages}
        self.header, self.rail, self.transport = HeaderBar(console), Rail(console, pages), Transport(console)
        self._stack = QStackedWidget()
        for page in pages:
            self._stack.addWidget(page)
        middle = column(self._stack, margin=GAP)
        right = column(self.header, (middle, 1), self.transport, self.messages, gap=0)
        self.setLayout(row(self.rail, (right, 1), gap=0))
        # Tab goes to the page first, and to the header last.
        last: QWidget | None = self
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        for part in (*pages, self.transport, self.messages, self.header):
            if layout := part.layout():
                last = follow_layout(layout, last)
        self._keys = Keys(console, self.pages["Drive"])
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
        self.console.stage.speaker.close()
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
            for page in self.pages.values():
                page.follow(before, scene.status)
            self.console.stage.follow(before, scene.status)
            self.console.shelf.refresh(scene.status)
            for notice in update.batch.notices:
                self.messages.say(notice)
        scene.analyse(now())
        scene.note_frame()
        self.header.animate()
        self.page.animate()
        if time.monotonic() - self._read >= _READABLE or (scene.status.hold, scene.status.hardware) != arming:
            self._read = time.monotonic()
            self.rail.setEnabled(not self.console.stage.holds_the_screen)
            self.messages.refresh(scene)
            for part in (self.header, self.rail, self.transport, self.page):
                part.refresh()
