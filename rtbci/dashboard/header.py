"""The strip above every page: the source, the command, recording, arming and the emergency stop."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QSizePolicy

from rtbci.dashboard.console import Console
from rtbci.dashboard.parts import ArmButton, Button, Text, clock, column, row
from rtbci.dashboard.views.command import CommandChip
from rtbci.lab.engine import Engine


class HeaderBar(QFrame):
    def __init__(self, console: Console) -> None:
        super().__init__()
        self.setObjectName("header")
        self.setFixedHeight(64)
        self._console = console
        self._name, self._facts = Text("", "strong"), Text("", "small")
        self._badge = Text("SIMULATED EEG", "badge")
        self._chip = CommandChip(console.scene)
        self._hardware = Text("HARDWARE\nARMED", "badge")
        self._hardware.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._hardware.setFixedHeight(44)
        for badge in (self._badge, self._hardware):
            badge.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        self.record = Button("Record", self._toggle_recording)
        self.arm = ArmButton("Ctrl+Shift+P", self._toggle_arming)
        self.stop = Button("EMERGENCY STOP\nSpace or Esc", lambda: None, "stop")
        self.stop.pressed.connect(lambda: console.remote.ask(Engine.emergency_stop))
        for button, width in ((self.record, 100), (self.arm, 128), (self.stop, 170)):
            button.setFixedHeight(44)
            button.setMinimumWidth(width)
        self.stop.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        source = column(None, row(self._name, self._badge, None, gap=10), self._facts, None, gap=2)
        layout = row((source, 1), self._hardware, self._chip, self.record, self.arm, self.stop, gap=10)
        layout.setContentsMargins(18, 0, 12, 0)
        self.setLayout(layout)
        self.refresh()

    def animate(self) -> None:
        self._chip.animate()

    def refresh(self) -> None:
        status = self._console.scene.status
        source, model = status.source, status.model
        who = f"{status.person.title}  ·  " if status.person else ""
        self._name.put(who + (status.busy or (source.info.name if source else "Not connected")))
        facts = [f"{len(source.info.ch_names)} channels", f"{source.info.sfreq:g} Hz"] if source else []
        self._facts.put("  ·  ".join([*facts, f"model: {model.name}" if model else "no model"]))
        self._badge.setVisible(bool(source and not source.info.is_live))
        self._badge.put("SIMULATED EEG" if source and source.info.simulated else "RECORDED EEG")
        self._hardware.setVisible(status.hardware.armed)
        recording = status.recording or status.run_file
        self.record.put(
            *((f"■  {clock(recording.seconds)}", "recording") if recording else ("●  Record", ""))
        )
        self.record.setEnabled(bool(source and (status.recording or not status.run)))
        self.arm.show_state(not status.hold, "Arm practice" if status.hold else "Disarm")
        self.arm.setEnabled(status.decoding and not status.run)

    def _toggle_arming(self) -> None:
        if self.arm.armed:
            self._console.remote.ask(Engine.disarm)
            return
        self._console.clear_error()
        self._console.remote.ask(Engine.arm, self._console.scene.seen())

    def _toggle_recording(self) -> None:
        if self._console.scene.status.recording:
            self._console.remote.ask(Engine.end_recording)
        else:
            self._console.make("session.xdf", Engine.record)
