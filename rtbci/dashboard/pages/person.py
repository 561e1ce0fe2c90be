"""Choose who is in the cap, and see their sessions."""

from itertools import groupby
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QFileDialog, QLineEdit, QListWidget, QTreeWidget, QTreeWidgetItem

from rtbci.dashboard import theme
from rtbci.dashboard.console import Console
from rtbci.dashboard.pages.base import Page, Standing
from rtbci.dashboard.parts import Button, Card, Text, choose_files, column, field, row
from rtbci.dashboard.views.progress import SERIES, ProgressView
from rtbci.dashboard.wording import in_window
from rtbci.lab.engine import Engine
from rtbci.lab.history import Entry
from rtbci.lab.people import Person, add_person, people
from rtbci.lab.runs import Runs
from rtbci.lab.seat import Seat
from rtbci.lab.status import Status
from rtbci.lab.workshop import Workshop
from rtbci.signals.errors import RtbciError

_ENTRY = Qt.ItemDataRole.UserRole


class PersonPage(Page):
    title = "Person"

    def __init__(self, console: Console) -> None:
        super().__init__(console)
        self._people: list[Person] = []
        self._listed: list[Entry] | None = None
        self.people = QListWidget()
        for signal in (self.people.itemClicked, self.people.itemActivated):
            signal.connect(lambda item: self._choose(self._people[self.people.row(item)]))
        self.code = QLineEdit(placeholderText="P07")
        self.code.returnPressed.connect(self._add)
        self.add = Button("Add", self._add, "primary")
        self.folder = QLineEdit(str(console.preferences.folder))
        self.folder.editingFinished.connect(self._change_folder)
        self.sessions = QTreeWidget()
        self.sessions.setColumnCount(3)
        self.sessions.setHeaderHidden(True)
        self.sessions.setRootIsDecorated(False)
        self.sessions.setItemsExpandable(False)
        self.sessions.setObjectName("dense")
        self.sessions.setColumnWidth(0, 150)
        self.sessions.setColumnWidth(1, 90)
        self.sessions.itemSelectionChanged.connect(self.refresh)
        self.use = Button("Use this model", self._use, "small")
        self.report = Button("Its report", self._report, "small")
        self.resume = Button("Resume", self._resume, "small")
        self.export = Button("Export as BIDS…", self._choose_export, "small")
        self.about, self._progress = Text(role="small", wrap=True), ProgressView(console.shelf)
        self.about.setFixedHeight(32)
        folder = row((self.folder, 1), Button("Choose…", self._choose_folder), gap=8)
        left = Card(
            "Who is in the cap",
            (self.people, 1),
            field("A new person's code, and never their name", row((self.code, 1), self.add, gap=8)),
            field("The lab's folder", folder),
        )
        left.setFixedWidth(300)
        actions = row(self.use, self.report, self.resume, None, self.export, gap=8)
        key = [Text(role="small") for _ in SERIES]
        for text, (words, colour) in zip(key, SERIES.values(), strict=True):
            text.put(f"●  {words}", colour)
        right = column(
            (Card("Sessions", (self.sessions, 1), self.about, actions, gap=6), 2),
            (Card("Progress", (self._progress, 1), tools=tuple(key)), 1),
        )
        self.setLayout(row(left, (right, 1)))
        self._list_people()

    def standing(self) -> Standing:
        person = self.scene.status.person
        return Standing(person.title, theme.GOOD) if person else Standing("Choose a person")

    def follow(self, before: Status, status: Status) -> None:
        if status.person != before.person:
            self._list_people()

    def refresh(self) -> None:
        status, shelf = self.scene.status, self.console.shelf
        if shelf.entries is not self._listed:
            self._list_sessions(shelf.entries)
        self.people.setEnabled(status.run is None)
        self.add.setEnabled(status.run is None)
        entry = self._selected()
        for button in (self.use, self.report):
            button.setEnabled(bool(entry and entry.kind == "model") and status.job is None)
        self.resume.setEnabled(bool(entry and entry.left and status.source) and status.run is None)
        self.export.setEnabled(bool(shelf.entries) and status.job is None)
        if status.job:
            self.about.put(f"{status.job.title}: {status.job.share:.0%}, {status.job.doing}")
        elif entry:
            self.about.put(f"{entry.path.name}: {in_window(entry.outcome)}")
        elif status.person:
            self.about.put(
                "Reading their files…" if shelf.busy else f"Their files are in {status.person.folder}"
            )
        else:
            self.about.put("Choose a person, or add one. That disarms, and opens their newest model.")

    def _list_people(self) -> None:
        self._people, chosen = people(self.console.preferences.folder), self.scene.status.person
        self.people.clear()
        self.people.addItems(
            [person.title + "   (in the cap)" * (person == chosen) for person in self._people]
        )
        if chosen in self._people:
            self.people.setCurrentRow(self._people.index(chosen))

    def _list_sessions(self, entries: list[Entry]) -> None:
        self._listed = entries
        self.sessions.clear()
        for day, own in groupby(reversed(range(len(entries))), lambda index: entries[index].day):
            session = QTreeWidgetItem(self.sessions, [f"{day:%A %d %B %Y}"])
            session.setFirstColumnSpanned(True)
            session.setFont(0, theme.font(13, bold=True))
            for index in own:
                entry = entries[index]
                cells = [entry.title, "simulated" * entry.simulated, in_window(entry.outcome)]
                item = QTreeWidgetItem(session, cells)
                item.setData(0, _ENTRY, index)
                item.setForeground(1, QColor(theme.WARNING))
                item.setForeground(2, QColor(theme.VERDICT_COLOURS.get(entry.level or "", theme.DIM)))
        self.sessions.expandAll()
        self._progress.update()

    def _selected(self) -> Entry | None:
        index = next((item.data(0, _ENTRY) for item in self.sessions.selectedItems()), None)
        return None if index is None or not self._listed else self._listed[index]

    def _choose(self, person: Person | None) -> None:
        if person != self.scene.status.person:
            self.console.clear_error()
            self.remote.ask(Engine.choose_person, person)

    def _add(self) -> None:
        try:
            self._choose(add_person(self.console.preferences.folder, self.code.text()))
        except RtbciError as error:
            self.console.complain(error)
        else:
            self.code.clear()

    def _use(self) -> None:
        if entry := self._selected():
            self.remote.ask(Seat.open_model, entry.path)
            self.console.go("Train")

    def _report(self) -> None:
        if entry := self._selected():
            self.console.make("report.html", Workshop.write_report, entry.path)

    def _resume(self) -> None:
        if entry := self._selected():
            self.console.make(f"{entry.kind}.xdf", Runs.resume, entry.path)
            self.console.go("Calibrate")

    def _choose_export(self) -> None:
        mode, start = QFileDialog.FileMode.Directory, self.console.preferences.folder.parent
        choose_files(
            self,
            "Folder of the BIDS data set",
            start,
            mode,
            lambda paths: self.remote.ask(Workshop.export, paths[0]),
        )

    def _change_folder(self) -> None:
        preferences, before = self.console.preferences, self.console.preferences.folder
        preferences.set("folder", self.folder.text().strip())
        if preferences.folder != before:
            self._choose(None)
            self._list_people()

    def _choose_folder(self) -> None:
        def use(paths: list[Path]) -> None:
            self.folder.setText(str(paths[0]))
            self._change_folder()

        choose_files(
            self, "The lab's folder", self.console.preferences.folder, QFileDialog.FileMode.Directory, use
        )
