"""Fit a model to recordings, and read its verdict."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QDoubleSpinBox, QFileDialog, QProgressBar

from rtbci.dashboard import theme
from rtbci.dashboard.console import Console
from rtbci.dashboard.pages.base import Page, Standing
from rtbci.dashboard.pages.file_sheet import FileSheet
from rtbci.dashboard.pages.model_panel import ModelPanel
from rtbci.dashboard.pages.recording_list import RecordingList
from rtbci.dashboard.parts import Button, Card, Menu, Options, Text, Tick, choose_files, field, row
from rtbci.decoding.recipe import DEFAULT_RECIPE, FORMAT
from rtbci.lab.history import VERDICTS
from rtbci.lab.seat import Seat
from rtbci.lab.status import Status
from rtbci.lab.works import Order, Reading
from rtbci.lab.workshop import Workshop
from rtbci.signals.bundled import bundled
from rtbci.signals.commands import MOVEMENTS
from rtbci.signals.text import read_toml
from rtbci.training.advice import Remedy

_SCHEMES = {"Best": "best", "Direct": "direct", "Scanning": "scan"}
_ABOUT = {
    "best": "Direct control if the person has it, and else scanning.",
    "direct": "An imagery for each movement.",
    "scan": "One imagery takes whichever movement is on offer.",
}
_PAGES = {"practise": "Practise", "record": "Calibrate", "electrodes": "Signal", "link": "Signal"}


class TrainPage(Page):
    title = "Train"

    def __init__(self, console: Console) -> None:
        super().__init__(console)
        self.files = RecordingList()
        self.sheet = FileSheet(self, self.files.add)
        self._order: Order | None = None
        self._recipes = {
            n: str(read_toml(p, "recipe", FORMAT).get("description", ""))
            for n, p in bundled("models").items()
        }
        self._recipe_is = Text(role="small", wrap=True)
        names = sorted(self._recipes, key=lambda name: name != DEFAULT_RECIPE)
        self.recipe = Menu({name: name for name in names}, DEFAULT_RECIPE, lambda _: None)
        self.scheme = Options(_SCHEMES, lambda _: self.refresh())
        self.classes = {name: Tick(name.title(), checked=True) for name in MOVEMENTS}
        self.budget = QDoubleSpinBox(value=1.0, maximum=60.0, singleStep=0.5, decimals=1)
        self._about, self.doing = Text(role="small"), Text(role="small", wrap=True)
        self._bar = QProgressBar(textVisible=False, maximum=1000)
        self.start = Button("Train", self._train, "primary")
        self.pool = Button("Pool them", self._pool)
        self.cancel = Button("Cancel", lambda: self.remote.ask(Workshop.cancel))
        self.report = Button(
            "Full report", lambda: console.make("report.html", Workshop.write_report, None), "small"
        )
        tools = (self.report, Button("Open a model…", self._choose_model, "small"))
        self.panel = ModelPanel(self.scene, tools, self._act)
        self.inspect = Button("Events…", self._inspect, "small")
        recipe = row((self.recipe, 1), Button("Own…", self._choose_recipe), gap=6)
        order = Card(
            "Recordings",
            (self.files, 1),
            row(Text("Scheme", "small"), self.scheme, None),
            self._about,
            row(Text("Classes", "small"), *self.classes.values(), None),
            row((field("Recipe", recipe), 1), field("False a minute", self.budget), gap=10),
            self._recipe_is,
            self.doing,
            self._bar,
            row((self.start, 1), self.pool, self.cancel, gap=8),
            tools=(self.inspect, Button("Add files…", self._choose_files, "small")),
        )
        order.setFixedWidth(380)
        self.setLayout(row(order, (self.panel, 1)))

    def standing(self) -> Standing:
        status = self.scene.status
        if status.job:
            return Standing(f"Working, {status.job.share:.0%}", theme.ACCENT)
        if status.misfit:
            return Standing("Train again", theme.DANGER)
        if status.model is None:
            return Standing("Fit a model")
        level = status.model.verdict.level
        return Standing(VERDICTS[level], "" if status.needs_check else theme.VERDICT_COLOURS[level])

    def follow(self, before: Status, status: Status) -> None:
        if status.person != before.person:
            self.files.forget()
            self.sheet.close()
            self._order = None
            for box in self.classes.values():
                box.setChecked(True)
            self.scheme.select("best")
        if status.report and status.report != before.report:
            QDesktopServices.openUrl(QUrl.fromLocalFile(status.report.resolve()))

    def refresh(self) -> None:
        status, job = self.scene.status, self.scene.status.job
        self.files.follow(self.console.shelf.entries)
        ticked = self.files.ticked()
        asking = bool(status.pooling and self._order and self._order.files == ticked)
        self._about.put(_ABOUT[self.scheme.value])
        self._recipe_is.put(self._recipes.get(self.recipe.value, "Your own recipe."))
        if asking:
            self.doing.put(
                f"{status.pooling.rstrip('.')}. Untick some, or agree to pool them.", theme.WARNING
            )
        else:
            counted = f"{len(ticked)} of {self.files.count()} recordings ticked"
            self.doing.put(f"{job.title}: {job.share:.0%}, {job.doing}" if job else counted)
        self._bar.setValue(round(1000 * job.share) if job else 0)
        self.start.setEnabled(job is None and bool(ticked))
        self.pool.setVisible(asking)
        self.cancel.setEnabled(job is not None)
        self.inspect.setEnabled(bool(self.files.count()))
        self.report.setEnabled(job is None and status.model is not None)
        self.panel.refresh()

    def _train(self, electrodes: tuple[str, ...] = ()) -> None:
        unticked = tuple(name for name, box in self.classes.items() if not box.isChecked())
        self._order = Order(
            self.files.ticked(),
            self.recipe.value,
            self.scheme.value,
            self.budget.value(),
            unticked,
            electrodes,
        )
        if self._order.files:
            self.console.make("model.rtbci", Workshop.train, self._order)
        else:
            self.console.complain("Tick the recordings to train on first.")

    def _pool(self) -> None:
        if self._order:
            self.console.make("model.rtbci", Workshop.train, replace(self._order, pool=True))

    def _act(self, remedy: Remedy) -> None:
        if remedy.action in _PAGES:
            self.console.go(_PAGES[remedy.action])
        elif remedy.action == "events":
            self._inspect()
        elif remedy.action == "retrain":
            self._train(self.scene.names)
        else:
            if remedy.action == "scan":
                self.scheme.select("scan")
            if remedy.subject in self.classes:
                self.classes[remedy.subject].setChecked(False)
            self._train()

    def _inspect(self) -> None:
        if files := self.files.selected() or self.files.ticked():
            self.sheet.open(files)
        else:
            self.console.complain("Select or tick a recording first.")

    def _choose_files(self) -> None:
        mode, start = QFileDialog.FileMode.ExistingFiles, self.console.person.folder
        choose_files(
            self, "Add recordings", start, mode, lambda paths: self.sheet.open(tuple(map(Reading, paths)))
        )

    def _choose_model(self) -> None:
        mode, start = QFileDialog.FileMode.ExistingFile, self.console.person.folder
        choose_files(
            self, "Open a model", start, mode, lambda paths: self.remote.ask(Seat.open_model, paths[0])
        )

    def _choose_recipe(self) -> None:
        def use(paths: list[Path]) -> None:
            self.recipe.values.append(str(paths[0]))
            self.recipe.addItem(paths[0].name)
            self.recipe.select(str(paths[0]))

        choose_files(
            self, "Open a recipe", self.console.preferences.folder, QFileDialog.FileMode.ExistingFile, use
        )
