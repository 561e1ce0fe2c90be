"""The recordings that can be trained on: the person's own that hold trials, and any that were added."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from rtbci.lab.history import Entry
from rtbci.lab.works import Reading

_PATH = Qt.ItemDataRole.UserRole


class RecordingList(QListWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("dense")
        self.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._readings: dict[str, Reading] = {}

    def follow(self, entries: Sequence[Entry]) -> None:
        """Calibrations are ticked at first, unless they are simulated and others are not."""
        usable = [entry for entry in entries if entry.trainable]
        real = any(not entry.simulated for entry in usable)
        for entry in usable:
            if str(entry.path) not in self._readings:
                words = f"{entry.day:%d %b}  ·  {entry.title}  ·  {sum(entry.counts.values())} trials"
                ticked = entry.kind == "calibration" and not (real and entry.simulated)
                self._put(Reading(entry.path), words + "  ·  simulated" * entry.simulated, ticked)

    def add(self, readings: Sequence[Reading]) -> None:
        for reading in readings:
            self._put(reading, reading.path.name, True)

    def forget(self) -> None:
        self._readings.clear()
        self.clear()

    def ticked(self) -> tuple[Reading, ...]:
        return self._of([item for item in self._items() if item.checkState() == Qt.CheckState.Checked])

    def selected(self) -> tuple[Reading, ...]:
        return self._of(self.selectedItems())

    def _put(self, reading: Reading, words: str, ticked: bool) -> None:
        key = str(reading.path)
        item = next((item for item in self._items() if item.data(_PATH) == key), None)
        if item is None:
            self.insertItem(0, item := QListWidgetItem(words))
            item.setData(_PATH, key)
        self._readings[key] = reading
        item.setCheckState(Qt.CheckState.Checked if ticked else Qt.CheckState.Unchecked)

    def _items(self) -> list[QListWidgetItem]:
        return [self.item(index) for index in range(self.count())]

    def _of(self, items: Sequence[QListWidgetItem]) -> tuple[Reading, ...]:
        return tuple(self._readings[key] for key in sorted((item.data(_PATH) for item in items), key=Path))
