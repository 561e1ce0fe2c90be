"""The outputs, and the consent that they need apart from the practice course."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox

from rtbci.dashboard import theme
from rtbci.dashboard.console import Console
from rtbci.dashboard.parts import Button, Card, Lines, Text
from rtbci.lab.engine import Engine


class HardwareCard(Card):
    def __init__(self, console: Console) -> None:
        outputs, state = Lines(), Text(role="small", wrap=True)
        override = QCheckBox("Nobody is at risk: arm anyway")
        arm = Button("Arm hardware", lambda: self._toggle(), "arm")
        super().__init__("Hardware", outputs, state, override, arm, gap=6)
        self._console = console
        self.outputs, self.state, self.override, self.arm = outputs, state, override, arm
        # Space and Enter must never arm by accident.
        self.arm.setFocusPolicy(Qt.FocusPolicy.NoFocus)

    def refresh(self) -> None:
        status = self._console.scene.status
        hardware = status.hardware
        lines = [
            (f"●  {name[-28:]}  {state}", theme.GOOD if state == "connected" else theme.WARNING)
            for name, state in status.outputs
        ]
        self.outputs.put(*lines or [("No outputs", "")])
        if hardware.armed:
            self.state.put("Armed. It moves once the person has relaxed." if hardware.waiting else "Armed.")
        else:
            self.state.put(
                f"Gets only stop: {hardware.objection}." if hardware.objection else "Gets only stop."
            )
        asking = bool(hardware.names and hardware.objection) and not hardware.armed
        self.override.setVisible(asking)
        if not asking:
            self.override.setChecked(False)
        self.arm.put(*(("Disarm hardware", "armed") if hardware.armed else ("Arm hardware", "arm")))
        self.arm.setEnabled(status.decoding and not status.calibration)
        for part in (self.state, self.arm):
            part.setVisible(bool(hardware.names))

    def _toggle(self) -> None:
        console = self._console
        if self.arm.property("role") == "armed":
            console.remote.ask(Engine.disarm_hardware)
            return
        console.clear_error()
        if (objection := console.scene.status.hardware.objection) and not self.override.isChecked():
            console.complain(
                f"Hardware is not armed: {objection}. If nobody is at risk, tick the box above the button "
                "and press it again."
            )
            return
        console.remote.ask(Engine.arm_hardware, console.scene.seen(), self.override.isChecked())
        self.override.setChecked(False)
