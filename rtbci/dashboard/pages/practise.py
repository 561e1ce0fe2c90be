"""Runs with a model: today's check, practice with feedback, and the command test."""

from PySide6.QtWidgets import QSpinBox

from rtbci.dashboard import theme
from rtbci.dashboard.console import Console
from rtbci.dashboard.pages.base import Page, Standing
from rtbci.dashboard.pages.run_panel import RunPanel
from rtbci.dashboard.parts import Button, Card, Text, column, field, row, scrolling
from rtbci.dashboard.wording import in_window
from rtbci.lab.history import VERDICTS
from rtbci.lab.run_note import TITLES
from rtbci.lab.runs import Runs
from rtbci.lab.schedule import MOST_ORDERS, ORDERS
from rtbci.lab.status import Status
from rtbci.lab.workshop import Workshop


class PractisePage(Page):
    title = "Practise"

    def __init__(self, console: Console) -> None:
        super().__init__(console)
        make = console.make
        self.verdict, self.today = Text(role="strong"), Text(role="dim", wrap=True)
        self.check = Button("Check today", lambda: make("check.xdf", Runs.check), "primary")
        self.rest = Button("20 s of rest", lambda: make("rest.xdf", Runs.rest))
        self.update_model = Button("Update the model from this check", self._update)
        self.count = QSpinBox(minimum=1, maximum=MOST_ORDERS, value=ORDERS)
        self.place = console.stage.menu()
        self.practise = Button(
            "Practise", lambda: make("practice.xdf", Runs.practise, count=self.count.value()), "primary"
        )
        self.test = Button("Command test", lambda: make("test.xdf", Runs.test, count=self.count.value()))
        self.result = Text(role="dim", wrap=True)
        self.run = RunPanel(console)
        today = Card(
            "Today",
            self.verdict,
            (scrolling(self.today), 1),
            row((self.check, 1), (self.rest, 1), gap=8),
            self.update_model,
        )
        practice = Card(
            "Practice",
            (scrolling(self.result), 1),
            row(field("Movements", self.count), (field("Show the cues in", self.place), 1), gap=8),
            row((self.practise, 1), (self.test, 1), gap=8),
        )
        for card in (today, practice):
            card.setFixedWidth(340)
        self.setLayout(row(column((today, 1), (practice, 1), gap=8), (self.run, 1)))

    def standing(self) -> Standing:
        status = self.scene.status
        if status.run and status.run.kind not in ("calibration", "tasks"):
            return Standing(TITLES[status.run.kind], theme.ACCENT)
        if verdict := status.today.verdict:
            return Standing("Checked today", theme.VERDICT_COLOURS[verdict.level])
        return Standing("Check today", theme.WARNING) if status.needs_check else Standing("With feedback")

    def follow(self, before: Status, status: Status) -> None:
        ours = status.run and status.run.kind not in ("calibration", "tasks")
        if ours and (not before.run or self.console.stage.holds_the_screen) and not self.isVisible():
            self.console.go(self.title)

    def animate(self) -> None:
        self.run.traces.animate()

    def refresh(self) -> None:
        status = self.scene.status
        # A job may bring another model, which would end the run.
        idle = status.decoding and not (status.run or status.job)
        for part in (self.check, self.rest, self.practise, self.test, self.count, self.place):
            part.setEnabled(idle)
        self.update_model.setEnabled(idle and status.today.check is not None)
        headline, colour, words = _today(status)
        self.verdict.put(headline, colour)
        self.today.put(in_window(words))
        note = status.outcome.note if status.outcome else None
        if note and note.score:
            self.result.put(f"{TITLES[note.kind]}: {note.score}.", theme.TEXT)
        else:
            self.result.put(
                "Practice shows the person how near they are to each movement, and can be trained on. "
                "The command test gives a rest and then an order, with 30 s to carry it out."
            )
        self.run.refresh()

    def _update(self) -> None:
        self.console.make("model.rtbci", Workshop.update_model)


def _today(status: Status) -> tuple[str, str, str]:
    today, model = status.today, status.model
    if model is None or not status.decoding:
        return "No model is running", theme.FAINT, status.misfit or "Connect, and train or open a model."
    if status.job and status.job.title != "Training":
        return f"{status.job.title}…", theme.ACCENT, f"{status.job.share:.0%}, {status.job.doing}"
    if today.failure:
        return "The rest did not pass", theme.DANGER, today.failure
    if today.verdict:
        level = today.verdict.level
        return f"Today: {VERDICTS[level].lower()}", theme.VERDICT_COLOURS[level], today.verdict.summary
    if today.known:
        colour = theme.VERDICT_COLOURS[model.verdict.level]
        return "Known in this sitting", colour, f"{model.name}: {model.verdict.summary}"
    advice = (
        "Its verdict may not hold today. A check of three or four minutes gives today's, and can update the "
        "model. Hardware needs that, or at least a rest in which the model stays stopped."
    )
    return "The model is from another sitting", theme.WARNING, advice
