"""Step 4: fit a model to recordings, and read its verdict."""

from pathlib import Path

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import (
    QDoubleSpinBox,
    QFileDialog,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QProgressBar,
)

from rtbci.dashboard import theme
from rtbci.dashboard.console import Console
from rtbci.dashboard.pages.base import Page, Standing
from rtbci.dashboard.pages.model_panel import VERDICTS, ModelPanel
from rtbci.dashboard.parts import Button, Card, Menu, Text, choose_files, field, row
from rtbci.decoding.recipe import DEFAULT_RECIPE
from rtbci.lab.engine import Engine
from rtbci.lab.jobs import Order
from rtbci.lab.status import Status
from rtbci.signals.bundled import bundled
from rtbci.signals.text import read_toml

_PATH = Qt.ItemDataRole.UserRole


class TrainPage(Page):
    title = "Train"

    def __init__(self, console: Console) -> None:
        super().__init__(console)
        self.files = QListWidget()
        self.files.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.files.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._folder: Path | None = None
        self._descriptions = {
            n: str(read_toml(p, "recipe").get("description", "")) for n, p in bundled("models").items()
        }
        names = sorted(self._descriptions, key=lambda name: name != DEFAULT_RECIPE)
        self.recipe = Menu({name: name for name in names}, DEFAULT_RECIPE, lambda _: self.refresh())
        self.labels = QLineEdit(placeholderText="769=left,770=right")
        self.budget = QDoubleSpinBox(value=1.0, maximum=60.0, singleStep=0.5, decimals=1)
        self._about, self._doing = Text(role="small", wrap=True), Text(role="small")
        self._bar = QProgressBar(textVisible=False, maximum=1000)
        self.start = Button("Train", self._train, "primary")
        self.cancel = Button("Cancel", lambda: self.remote.ask(Engine.cancel_job))
        self.report = Button("Full report", self._report, "small")
        self.panel = ModelPanel(
            self.scene, (self.report, Button("Open a model…", self._choose_model, "small"))
        )
        order = Card(
            "Recordings",
            (self.files, 1),
            field("Recipe", row((self.recipe, 1), Button("Own…", self._choose_recipe), gap=8), self._about),
            row(
                (field("Labels, for other files", self.labels), 1),
                (field("False commands a minute", self.budget), 1),
                gap=10,
            ),
            self._doing,
            self._bar,
            row((self.start, 1), self.cancel, gap=8),
            tools=(Button("Add files…", self._choose_files, "small"),),
            gap=10,
        )
        order.setFixedWidth(380)
        self.setLayout(row(order, (self.panel, 1)))

    def standing(self) -> Standing:
        status = self.scene.status
        if status.job:
            return Standing(f"Working, {status.job.share:.0%}", theme.ACCENT)
        return Standing(*VERDICTS[status.model.verdict.level]) if status.model else Standing("Fit a model")

    def follow(self, before: Status, status: Status) -> None:
        self.add(list(status.calibrations[len(before.calibrations) :]))
        if status.report and status.report != before.report:
            self._report()

    def refresh(self) -> None:
        if (folder := self.console.preferences.folder) != self._folder:
            self._folder = folder
            self.add(sorted(folder.glob("*calibration.xdf")), ticked=False)
        status, job = self.scene.status, self.scene.status.job
        self._about.put(self._descriptions.get(self.recipe.value, "Your own recipe."))
        self._doing.put(
            f"{job.share:.0%}, {job.doing}"
            if job
            else f"{len(self._ticked())} of {self.files.count()} recordings ticked"
        )
        self._bar.setValue(round(1000 * job.share) if job else 0)
        self.start.setEnabled(job is None and bool(self._ticked()))
        self.cancel.setEnabled(job is not None)
        self.report.setEnabled(job is None and status.reportable)
        self.panel.refresh()

    def add(self, paths: list[Path], ticked: bool = True) -> None:
        for path in paths:
            item = next((item for item in self._items() if item.data(_PATH) == str(path)), None)
            if item is None:
                item = QListWidgetItem(path.name)
                item.setData(_PATH, str(path))
                item.setCheckState(Qt.CheckState.Unchecked)
                self.files.insertItem(0, item)
            if ticked:
                item.setCheckState(Qt.CheckState.Checked)

    def _items(self) -> list[QListWidgetItem]:
        return [self.files.item(index) for index in range(self.files.count())]

    def _ticked(self) -> tuple[Path, ...]:
        ticked = (item for item in self._items() if item.checkState() == Qt.CheckState.Checked)
        return tuple(sorted(Path(item.data(_PATH)) for item in ticked))

    def _train(self) -> None:
        self.console.clear_error()
        order = Order(
            self._ticked(), self.recipe.value, self.labels.text().strip() or None, self.budget.value()
        )
        self.remote.ask(Engine.train, order, self.console.preferences.folder)

    def _report(self) -> None:
        if path := self.scene.status.report:
            QDesktopServices.openUrl(QUrl.fromLocalFile(path.resolve()))
        else:
            self.remote.ask(Engine.write_report, self.console.preferences.folder)

    def _choose_files(self) -> None:
        choose_files(
            self,
            "Add recordings",
            self.console.preferences.folder,
            QFileDialog.FileMode.ExistingFiles,
            self.add,
        )

    def _choose_model(self) -> None:
        mode, start = QFileDialog.FileMode.ExistingFile, self.console.preferences.folder
        choose_files(
            self, "Open a model", start, mode, lambda paths: self.remote.ask(Engine.open_model, paths[0])
        )

    def _choose_recipe(self) -> None:
        def use(paths: list[Path]) -> None:
            self.recipe.values.append(str(paths[0]))
            self.recipe.addItem(paths[0].name)
            self.recipe.select(str(paths[0]))

        choose_files(
            self, "Open a recipe", self.console.preferences.folder, QFileDialog.FileMode.ExistingFile, use
        )
