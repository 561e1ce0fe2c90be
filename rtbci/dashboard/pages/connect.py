"""Choose where the EEG comes from, and where commands go."""

import re
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QSignalBlocker
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QFileDialog, QLineEdit, QSpinBox, QTreeWidget, QTreeWidgetItem

from rtbci.control.gate import LONGEST_MOVEMENT
from rtbci.dashboard import theme
from rtbci.dashboard.console import Console
from rtbci.dashboard.pages.base import Page, Standing
from rtbci.dashboard.parts import Button, Card, Options, Text, choose_files, column, field, row, scrolling
from rtbci.lab.engine import Engine
from rtbci.lab.people import RECORDING, Person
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
    "Recorded person": "person",
    "Simulated": "sim",
}
_HINTS = {
    "lsl": "Start the amplifier's LSL program to see its stream. "
    "Only this computer is searched, unless rtbci was started for the network.",
    "profile": "A profile knows an amplifier's channels, unit and limits. The path of your own also works.",
    "brainflow": "Add the board's connection to the address, such as ,serial_port=/dev/ttyUSB0",
    "file": "A recording plays as if it were live, with pause, seek and speed.",
    "person": "Real EEG, made of one person's recorded trials, that follows the cues and the arrow keys.",
    "sim": "A simulated person who follows the cues. Needs no hardware.",
}
_OUTPUTS = (
    "Separate several with a semicolon: lsl; ws:PORT; udp:HOST:PORT; serial:DEVICE; ros2:TOPIC; ros:URL"
)
_NAMES = (
    "Only if it does not tell them: a name for each channel in order, or - to skip one. They are remembered."
)


class ConnectPage(Page):
    title = "Connect"

    def __init__(self, console: Console) -> None:
        super().__init__(console)
        preferences = console.preferences
        self._finder = ThreadPoolExecutor(1)
        self._search: tuple[str, Future[list[Offer]]] | None = None
        self._listed: tuple[str, list[Offer]] | None = None
        self._asked = ""
        self.kinds = Options(_KINDS, lambda kind: self.refresh())
        self.offers = QTreeWidget()
        self.offers.setColumnCount(2)
        self.offers.setHeaderHidden(True)
        self.offers.setRootIsDecorated(False)
        self.offers.setColumnWidth(0, 240)
        self.offers.itemSelectionChanged.connect(self._choose)
        self.offers.itemActivated.connect(lambda: self._connect())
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
        self.channels, self.unit = QLineEdit(placeholderText="C3, Cz, C4, -"), QLineEdit(placeholderText="uV")
        self.unit.setFixedWidth(56)
        for edit in (self.channels, self.unit):
            edit.returnPressed.connect(self._connect)
        self.address.textChanged.connect(self._recall)
        self._recall()
        self.start = Button("Connect", self._connect, "primary")
        self.end = Button("Disconnect", lambda: self.remote.ask(Engine.disconnect))
        self._browse = Button("Choose files…", self._choose_file)
        self._hint, self._state = Text(role="dim", wrap=True), Text(role="dim", wrap=True)
        kind = split_address(self.address.text())[0]
        self.kinds.select(kind if kind in _KINDS.values() else "profile")
        address = field(
            "Address, with any settings as ,key=value",
            row((self.address, 1), self._browse, self.start, gap=8),
        )
        source = Card("Source", self.kinds, self._hint, (self.offers, 1), address, gap=12)
        side = column(
            Card(
                "Commands go to",
                self.outputs,
                Text(_OUTPUTS, "small", wrap=True),
                field("One movement lasts at most", self.longest),
            ),
            Card(
                "This amplifier",
                row((field("Channel names", self.channels), 1), field("Unit", self.unit), gap=8),
                Text(_NAMES, "small", wrap=True),
            ),
            (Card("Connection", (scrolling(self._state), 1), row(None, self.end)), 1),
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
            self.console.preferences.set("source", self._asked)
            self._asked = ""
            self.console.preferences.set("outputs", self.outputs.text())
            self.console.go("Signal")

    def refresh(self) -> None:
        status, kind = self.scene.status, self.kinds.value
        none = "None found. " if self._listed == (kind, []) else ""
        self._hint.put(none + _HINTS[kind])
        self._browse.setVisible(kind in ("file", "person"))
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
        """Searching takes a while, so it is done aside. Streams and files come and go: those are repeated."""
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
        if self._search is None and (kind in ("lsl", "file", "person") or not known):
            self._search = kind, self._finder.submit(_offers, kind, self.console.person)

    def _list(self, kind: str, offers: list[Offer]) -> None:
        if (kind, offers) == self._listed:
            return
        self._listed = kind, offers
        self.offers.clear()
        for offer in offers:
            name = Path(offer.address).name if kind == "file" else offer.address[:40]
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
        kind, modes = self.kinds.value, QFileDialog.FileMode
        choose_files(
            self,
            "Play a recording" if kind == "file" else "One person's recordings",
            self.console.person.folder,
            modes.ExistingFile if kind == "file" else modes.ExistingFiles,
            lambda paths: self.address.setText(f"{kind}:{'+'.join(map(str, paths))}"),
        )

    def _recall(self) -> None:
        known = self.console.preferences.amplifier(self.address.text())
        for edit, text in ((self.channels, known.channels), (self.unit, known.unit)):
            # What has been typed since the last connection is meant for the address that is being chosen.
            if not edit.isModified():
                edit.setText(text)

    def _connect(self) -> None:
        address, preferences = self.address.text().strip(), self.console.preferences
        names, unit = self.channels.text().strip(), self.unit.text().strip()
        known = preferences.amplifier(address)
        if (names, unit) != (known.channels, known.unit):
            preferences.remember(address, replace(known, channels=names, unit=unit))
        settings = {"channels": "+".join(re.findall(r"[^\s,;+]+", names)), "unit": unit}
        self._asked = address
        self.channels.setModified(False)
        self.unit.setModified(False)
        self.console.clear_error()
        address += "".join(f",{key}={value}" for key, value in settings.items() if value)
        self.remote.ask(Engine.connect, address, self._typed_outputs())

    def _change_outputs(self) -> None:
        status, outputs = self.scene.status, self._typed_outputs()
        if status.source and outputs != status.hardware.addresses:
            self.console.preferences.set("outputs", self.outputs.text())
            self.remote.ask(Engine.set_outputs, outputs)

    def _typed_outputs(self) -> tuple[str, ...]:
        return tuple(output.strip() for output in self.outputs.text().split(";") if output.strip())


def _offers(kind: str, person: Person) -> list[Offer]:
    if kind in ("file", "person"):
        paths = [path for path in reversed(person.files()) if path.suffix == RECORDING]
        if kind == "file":
            return [Offer(f"file:{path}", person.title) for path in paths]
        cued = [str(path) for path in paths if path.stem.endswith("calibration")]
        return [Offer(f"person:{'+'.join(cued)}", f"The calibrations of {person.title}")] if cued else []
    if kind == "sim":
        return [Offer(address, description) for address, description in _PEOPLE]
    return lsl_offers() if kind == "lsl" else board_offers() if kind == "brainflow" else profile_offers()
