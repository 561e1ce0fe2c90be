"""The outputs, and the consent that they need apart from the practice course."""

from rtbci.dashboard import theme
from rtbci.dashboard.console import Console
from rtbci.dashboard.parts import ArmButton, Button, Card, Text, Tick, panel, row
from rtbci.lab.engine import Engine
from rtbci.lab.runs import Runs


class HardwareCard(Card):
    """Its size is fixed, so that Arm and Disarm are always in the same place."""

    def __init__(self, console: Console) -> None:
        outputs, state = Text(role="small"), Text(role="small", wrap=True)
        override = Tick("Nobody is at risk: arm anyway")
        check = Button("Check today", lambda: console.make("check.xdf", Runs.check), "small")
        rest = Button("20 s of rest", lambda: console.make("rest.xdf", Runs.rest), "small")
        checks = panel(row((check, 1), (rest, 1), gap=6))
        first = panel(row(override, checks, gap=0))
        arm = ArmButton("Ctrl+Shift+H", lambda: self._toggle())
        super().__init__("Hardware", state, first, arm, tools=(outputs,), gap=4)
        state.setFixedHeight(32)
        first.setFixedHeight(26)
        arm.setFixedHeight(40)
        self._console, self._checks = console, checks
        self.outputs, self.state, self.override, self.arm = outputs, state, override, arm
        self.check, self.rest = check, rest
        self._subject: object = None

    def refresh(self) -> None:
        status = self._console.scene.status
        hardware, ready = status.hardware, status.decoding and not status.run
        troubled = [f"{name[-16:]} {state}" for name, state in status.outputs if state != "connected"]
        sound = ", ".join(name[-16:] for name, _ in status.outputs)
        self.outputs.put(
            *((f"●  {troubled[0]}", theme.WARNING) if troubled else (sound and f"●  {sound}", theme.GOOD))
        )
        unchecked = bool(hardware.names) and status.needs_check and not hardware.armed
        if not hardware.names:
            self.state.put("No output can move anything. Name one under Connect.")
        elif hardware.armed:
            self.state.put(
                "Armed. It moves once the person has relaxed." if hardware.waiting else "Armed.",
                theme.WARNING,
            )
        elif unchecked:
            self.state.put(
                "Gets only stop: the model is from another sitting, and needs a check.", theme.WARNING
            )
        else:
            self.state.put(
                f"Gets only stop: {hardware.objection}." if hardware.objection else "Gets only stop."
            )
        asking = bool(hardware.names and hardware.objection) and not hardware.armed and not unchecked
        self.override.setVisible(asking)
        # The tick is consent, and so is for one person, model, source and controller.
        subject = status.person, status.model, status.source and status.source.number, hardware.addresses
        if not asking or subject != self._subject:
            self.override.setChecked(False)
        self._subject = subject
        self._checks.setVisible(unchecked)
        self._checks.setEnabled(ready and status.job is None)
        self.arm.show_state(hardware.armed, "Disarm hardware" if hardware.armed else "Arm hardware")
        self.arm.setEnabled(bool(hardware.names) and ready and not unchecked)

    def _toggle(self) -> None:
        console = self._console
        if self.arm.armed:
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
