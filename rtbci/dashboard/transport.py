"""Pause, position and speed, for a file or the simulated person."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QSlider

from rtbci.dashboard.console import Console
from rtbci.dashboard.parts import Button, Options, Text, clock, row
from rtbci.lab.source_controls import SourceControls

_SPEEDS = {"½×": 0.5, "1×": 1.0, "2×": 2.0, "4×": 4.0, "8×": 8.0, "16×": 16.0}
_STEPS_PER_SECOND = 10
_SIMULATED = "The simulated person is for trying the software, and says nothing about accuracy on people."
_RECORDED = "A recorded person is made of a few trials, and neither learns nor tires. Nobody is in the cap."


class Transport(QFrame):
    def __init__(self, console: Console) -> None:
        super().__init__()
        self.setObjectName("transport")
        self._console = console
        self.play = Button(
            "Pause", lambda: console.remote.ask(SourceControls.pause, self.play.text() == "Pause"), "small"
        )
        self.play.setMinimumWidth(64)
        self.position = QSlider(Qt.Orientation.Horizontal)
        self.position.setPageStep(10 * _STEPS_PER_SECOND)
        self.position.setSingleStep(_STEPS_PER_SECOND)
        self.position.actionTriggered.connect(self._seek)
        self._time = Text(role="dim")
        self._note = Text(role="small")
        self.speed = Options(_SPEEDS, lambda speed: console.remote.ask(SourceControls.set_speed, speed))
        layout = row(
            self.play, (self.position, 1), self._time, (self._note, 1), Text("Speed", "small"), self.speed
        )
        layout.setContentsMargins(18, 2, 12, 2)
        self.setLayout(layout)
        self.hide()

    def refresh(self) -> None:
        source = self._console.scene.status.source
        self.setVisible(bool(source and source.speed))
        if source is None:
            return
        self.speed.select(source.speed)
        self._note.setVisible(source.steerable)
        self._note.put(_SIMULATED if source.info.simulated else _RECORDED)
        for part in (self.play, self.position, self._time):
            part.setVisible(bool(source.file))
        if file := source.file:
            self.play.setText("Play" if file.paused else "Pause")
            self._time.put(f"{clock(file.position)} / {clock(file.duration)}")
            self.position.setMaximum(round(file.duration * _STEPS_PER_SECOND))
            if not self.position.isSliderDown():
                self.position.setValue(round(file.position * _STEPS_PER_SECOND))

    def _seek(self) -> None:
        self._console.remote.ask(SourceControls.seek, self.position.sliderPosition() / _STEPS_PER_SECOND)
