"""Step 1: choose where the EEG comes from, and where commands and files go."""

from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path

from PySide6.QtCore import QSignalBlocker
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QFileDialog, QLineEdit, QSpinBox, QTreeWidget, QTreeWidgetItem

from rtbci.control.gate import LONGEST_MOVEMENT
from rtbci.dashboard import theme
from rtbci.dashboard.console import Console
from rtbci.dashboard.pages.base import Page, Standing
from rtbci.dashboard.parts import Button, Card, Options, Text, choose_files, column, field, row
from rtbci.lab.engine import Engine
from rtbci.lab.status import Status
from rtbci.signals.errors import RtbciError
from rtbci.signals.settings import split_address
from rtbci.sources.catalogue import Offer, board_offers, lsl_offers, profile_offers

_PEOPLE = (
    ("sim", "A practised person, 19 electrodes at 256 Hz"),
    ("sim,skill=0.4", "A beginner, whose imagery is weak"),
    ("sim,skill=0", "Someone with no control at all"),
    ("sim,channels=64,sfreq=1000", "A practised person, 64 electrodes at 1 kHz"),
)
_KINDS = {
    "LSL streams": "lsl",
    "Amplifiers": "profile",
    "BrainFlow": "brainflow",
    "File": "file",
    "Simulated": "sim",
}
_HINTS = {
    "lsl": "Start the amplifier's LSL program to see its stream. Other machines need 'rtbci --network'.",
    "profile": "A profile knows an amplifier's channels, unit and limits. The path of your own also works.",
    "brainflow": "Add the board's connection to the address, such as ,serial_port=/dev/ttyUSB0",
    "file": "A recording plays as if it were live, with pause, seek and speed.",
    "sim": "A simulated person who follows the cues. Needs no hardware.",
}
_OUTPUTS = "Separate several with a semicolon: lsl; ws:PORT; udp:HOST:PORT; serial:DEVICE; ros:URL"


class ConnectPage(Page):
    title = "Connect"

    def __init__(self, console: Console) -> None:
        super().__init__(console)
        preferences = console.preferences
        self._finder = ThreadPoolExecutor(1)
        self._search: tuple[str, Future[list[Offer]]] | None = None
        self._listed: tuple[str, list[Offer]] | None = None
        self._asked = False
        self.kinds = Options(_KINDS, lambda kind: self.refresh())
        self.offers = QTreeWidget()
        self.offers.setColumnCount(2)
        self.offers.setHeaderHidden(True)
        self.offers.setRootIsDecorated(False)
        self.offers.setColumnWidth(0, 240)
        self.offers.itemSelectionChanged.connect(self._choose)
        self.offers.itemDoubleClicked.connect(lambda: self._connect())
        self.address = QLineEdit(preferences.get("source", "sim"))
        self.address.returnPressed.connect(self._connect)
        self.outputs = QLineEdit(preferences.get("outputs", "lsl"))
        self.outputs.editingFinished.connect(self._change_outputs)
        self.longest = QSpinBox()
        self.longest.setRange(1, 600)
        self.longest.setSuffix(" s")
        self.longest.setValue(round(LONGEST_MOVEMENT))
        self.longest.setKeyboardTracking(False)
        self.longest.valueChanged.connect(
            lambda seconds: self.remote.ask(Engine.set_longest_movement, seconds)
        )
        self.folder = QLineEdit(str(preferences.folder))
        self.folder.editingFinished.connect(lambda: preferences.set("folder", self.folder.text().strip()))
        self.start = Button("Connect", self._connect, "primary")
        self.end = Button("Disconnect", lambda: self.remote.ask(Engine.disconnect))
        self._browse = Button("Choose a file…", self._choose_file)
        self._hint, self._state = Text(role="dim", wrap=True), Text(role="dim", wrap=True)
        kind = split_address(self.address.text())[0]
        self.kinds.select(kind if kind in _KINDS.values() else "profile")
        address = field("Address, with any settings as ,key=value", row((self.address, 1), self.start, gap=8))
        source = Card(
            "Source", row(self.kinds, None, self._browse), self._hint, (self.offers, 1), address, gap=12
        )
        folder = row((self.folder, 1), Button("Choose…", self._choose_folder), gap=8)
        side = column(
            Card(
                "Commands go to",
                self.outputs,
                Text(_OUTPUTS, "small", wrap=True),
                field("One movement lasts at most", self.longest),
            ),
            Card(
                "Files go to",
                folder,
                Text(
                    "Recordings, models and reports; none is overwritten. Use a folder for each person.",
                    "small",
                    wrap=True,
                ),
            ),
            (Card("Connection", self._state, None, row(None, self.end)), 1),
        )
        self.setLayout(row((source, 2), (side, 1)))

    def standing(self) -> Standing:
        source = self.scene.status.source
        return Standing(source.info.name, theme.GOOD) if source else Standing("Choose a source")

    def follow(self, before: Status, status: Status) -> None:
        if status.source and (not before.source or before.hardware.addresses != status.hardware.addresses):
            self.outputs.setText("; ".join(status.hardware.addresses))
        if before.hardware.longest_movement != status.hardware.longest_movement:
            with QSignalBlocker(self.longest):
                self.longest.setValue(round(status.hardware.longest_movement))
        if (
            self._asked
            and status.source
            and (not before.source or before.source.number != status.source.number)
        ):
            self._asked = False
            self.console.preferences.set("source", status.source.address)
            self.console.preferences.set("outputs", self.outputs.text())
            self.console.go("Signal")

    def refresh(self) -> None:
        status, kind = self.scene.status, self.kinds.value
        none = "None found. " if self._listed == (kind, []) else ""
        self._hint.put(none + _HINTS[kind])
        self._browse.setVisible(kind == "file")
        self.start.setEnabled(not status.busy)
        self.end.setEnabled(bool(status.source))
        lines = [status.busy or "Not connected."]
        if source := status.source:
            lines = [
                source.address,
                " ".join(source.info.ch_names),
                *(f"{n}: {s}" for n, s in status.outputs),
            ]
        self._state.put("\n\n".join(line[:400] for line in lines))
        self._look(kind)

    def _look(self, kind: str) -> None:
        """Searching takes a while, so it is done aside. Streams come and go, so that search is repeated."""
        if self._search and self._search[1].done():
            (searched, found), self._search = self._search, None
            try:
                self._list(searched, found.result())
            except RtbciError as error:
                self._list(searched, [])
                self.console.complain(error)
        known = self._listed is not None and self._listed[0] == kind
        if not known:
            self.offers.clear()
            self._listed = None
        if self._search is None and (kind == "lsl" or not known):
            self._search = kind, self._finder.submit(_offers, kind, self.console.preferences.folder)

    def _list(self, kind: str, offers: list[Offer]) -> None:
        if (kind, offers) == self._listed:
            return
        self._listed = kind, offers
        self.offers.clear()
        for offer in offers:
            name = Path(offer.address).name if kind == "file" else offer.address
            item = QTreeWidgetItem(self.offers, [name, offer.description])
            item.setFont(0, theme.font(13, bold=True))
            item.setForeground(1, QColor(theme.DIM))
            item.setSelected(offer.address == self.address.text())
        self.offers.resizeColumnToContents(0)
        self.offers.setColumnWidth(0, min(360, self.offers.columnWidth(0) + 24))

    def _choose(self) -> None:
        if self._listed and (chosen := self.offers.selectedItems()):
            offer = self._listed[1][self.offers.indexOfTopLevelItem(chosen[0])]
            self.address.setText(offer.address + "".join(f",{key}=" for key in offer.needs))

    def _choose_file(self) -> None:
        mode, start = QFileDialog.FileMode.ExistingFile, self.console.preferences.folder
        choose_files(
            self, "Play a recording", start, mode, lambda paths: self.address.setText(f"file:{paths[0]}")
        )

    def _choose_folder(self) -> None:
        def use(paths: list[Path]) -> None:
            self.folder.setText(str(paths[0]))
            self.folder.editingFinished.emit()

        choose_files(
            self,
            "Folder for this session",
            self.console.preferences.folder,
            QFileDialog.FileMode.Directory,
            use,
        )

    def _connect(self) -> None:
        self._asked = True
        self.console.clear_error()
        self.remote.ask(Engine.connect, self.address.text().strip(), self._typed_outputs())

    def _change_outputs(self) -> None:
        status, outputs = self.scene.status, self._typed_outputs()
        if status.source and outputs != status.hardware.addresses:
            self.console.preferences.set("outputs", self.outputs.text())
            self.remote.ask(Engine.set_outputs, outputs)

    def _typed_outputs(self) -> tuple[str, ...]:
        return tuple(output.strip() for output in self.outputs.text().split(";") if output.strip())


def _offers(kind: str, folder: Path) -> list[Offer]:
    if kind == "file":
        return [
            Offer(f"file:{path}", "in the session's folder")
            for path in sorted(folder.glob("*.xdf"), reverse=True)
        ]
    if kind == "sim":
        return [Offer(address, description) for address, description in _PEOPLE]
    return lsl_offers() if kind == "lsl" else board_offers() if kind == "brainflow" else profile_offers()
