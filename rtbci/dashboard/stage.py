"""What the person sees and hears: their own window, and the sound of each offer."""

import logging
from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QWidget

from rtbci.dashboard.parts import Menu
from rtbci.dashboard.preferences import Preferences
from rtbci.dashboard.scene import Scene
from rtbci.dashboard.sound import Speaker
from rtbci.dashboard.views.cue import CueView
from rtbci.lab.feed import Notice
from rtbci.lab.link import Remote
from rtbci.lab.runs import Runs
from rtbci.lab.schedule import PAUSED
from rtbci.lab.status import Status
from rtbci.signals.lsl import now

_HERE, _OWN_WINDOW = -1, 0
"""Where cues are shown, besides the displays, which count from 1."""


class Stage:
    def __init__(
        self,
        parent: QWidget,
        scene: Scene,
        remote: Remote,
        preferences: Preferences,
        say: Callable[[Notice], None],
    ) -> None:
        self._scene, self._remote, self._preferences, self._say = scene, remote, preferences, say
        self.speaker = Speaker()
        self.sound = preferences.get("sound", "on") == "on"
        self._places = {"This window": _HERE, "A window of their own": _OWN_WINDOW}
        self._places |= {f"Display {n}, full screen": n for n in range(1, len(QGuiApplication.screens()) + 1)}
        self._place = self._places.get(preferences.get("place", ""), _HERE)
        self._menus: list[Menu] = []
        self._views: list[CueView] = []
        self.window = self.view()
        self.window.setParent(parent, Qt.WindowType.Window)
        self.window.setWindowTitle("rtbci: for the person")
        self.window.setCursor(Qt.CursorShape.BlankCursor)
        # The operator's keys must stay with the operator's window.
        self.window.setAttribute(Qt.WidgetAttribute.WA_ShowWithoutActivating)
        self._for_run = False
        self._reported: object = None
        self._heard: str | None = None

    @property
    def holds_the_screen(self) -> bool:
        """The person's cues are on a page, so it must not be left."""
        run = self._scene.status.run
        return run is not None and run.step.label != PAUSED and not self.window.isVisible()

    def view(self) -> CueView:
        """One more picture of what the person sees."""
        self._views.append(CueView(self._scene, self._drawn))
        return self._views[-1]

    def menu(self) -> Menu:
        """One more menu of where they see it."""
        self._menus.append(Menu(self._places, self._place, self._choose))
        return self._menus[-1]

    def use_display(self, number: int) -> None:
        if number < 1 or number not in self._places.values():
            self._say(Notice(logging.ERROR, f"There is no display {number}, so the cues are shown here."))
            number = _HERE
        self._choose(number)

    def set_sound(self, on: bool) -> None:
        self.sound, self._heard = on, None
        self._preferences.set("sound", "on" if on else "off")
        self.speaker.close()

    def open(self) -> None:
        screens = QGuiApplication.screens()
        if 0 < self._place <= len(screens):
            self.window.setGeometry(screens[self._place - 1].geometry())
            self.window.showFullScreen()
        else:
            self.window.resize(800, 600)
            self.window.showNormal()

    def follow(self, before: Status, status: Status) -> None:
        if status.run and not before.run and self._place != _HERE and not self.window.isVisible():
            self._for_run = True
            self.open()
        if not status.run and self._for_run:
            self._for_run = False
            self.window.hide()
        for view in self._views:
            view.follow()
        offer = self._scene.offer
        if offer and offer != self._heard and self.sound and not self.speaker.problem:
            self.speaker.play(offer)
            if self.speaker.problem:
                self._say(Notice(logging.WARNING, self.speaker.problem))
        self._heard = offer

    def _choose(self, place: int) -> None:
        self._place = place
        for menu in self._menus:
            menu.select(place)
        self._preferences.set("place", next(name for name, value in self._places.items() if value == place))

    def _drawn(self, view: CueView, number: int) -> None:
        """Only the view that the person looks at stamps a cue."""
        file = self._scene.status.run_file
        step = file and file.path, number
        if step != self._reported and (view is self.window or not self.window.isVisible()):
            self._reported = step
            self._remote.ask(Runs.shown, number, now())
