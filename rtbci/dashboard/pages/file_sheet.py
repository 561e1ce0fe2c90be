"""What training would make of some files, and the operator's word on what their events mean."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QFormLayout, QLineEdit, QWidget

from rtbci.dashboard import theme
from rtbci.dashboard.parts import Button, Card, Menu, Text, column, field, panel, row, scrolling
from rtbci.dashboard.wording import in_window
from rtbci.lab.jobs import Job
from rtbci.lab.works import Preview, Reading, preview
from rtbci.recordings.hints import Hints
from rtbci.recordings.labels import IGNORE, labels_text
from rtbci.signals.commands import COMMANDS
from rtbci.signals.errors import RtbciError, listing
from rtbci.signals.settings import build

_FIELDS = {
    "labels": ("Labels", "physionet, or 769=left,770=right"),
    "events": ("Events file", "its path"),
    "channels": ("Channel names", "C3, Cz, C4"),
    "sfreq": ("Rate", "Hz"),
    "unit": ("Unit", "uV"),
    "stream": ("Stream", "its name"),
}
_MEANINGS = {"Not used": IGNORE} | {name.title(): name for name in COMMANDS}
_MOST_EVENTS = 60
_SETTLE_MS, _POLL_MS = 500, 100


class FileSheet(QWidget):
    """The files are read in a job, so that a huge or damaged one cannot hold up the window."""

    def __init__(self, parent: QWidget, accept: Callable[[Sequence[Reading]], None]) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle("rtbci: what training would make of these files")
        self.resize(900, 620)
        self._accept = accept
        self._files: Sequence[Reading] = ()
        self._job: Job | None = None
        self._settling, self._polling = QTimer(self, singleShot=True), QTimer(self)
        self._settling.timeout.connect(self._look)
        self._polling.timeout.connect(self._poll)
        self.meanings: dict[str, Menu] = {}
        self._events = QFormLayout()
        self._events.setContentsMargins(0, 0, 6, 0)
        self.fields = {key: QLineEdit(placeholderText=example) for key, (_, example) in _FIELDS.items()}
        for edit in self.fields.values():
            edit.textEdited.connect(self._changed)
        self._names, self.verdict = Text(role="strong"), Text(wrap=True)
        self.facts = Text(role="dim", wrap=True)
        self.use = Button("Use these files", self._use, "primary")
        named = [field(_FIELDS[key][0], edit) for key, edit in self.fields.items()]
        self.setLayout(
            column(
                self._names,
                (
                    row(
                        (Card("What each event means", (scrolling(panel(self._events)), 1)), 2),
                        (Card("What training finds", (scrolling(self.verdict, self.facts), 1)), 3),
                    ),
                    1,
                ),
                Card(
                    "If the file does not say",
                    row(*named[:2]),
                    row((named[2], 3), *((f, 1) for f in named[3:])),
                ),
                row(None, Button("Cancel", self.close), self.use, gap=8),
                margin=12,
            )
        )

    def open(self, files: Sequence[Reading]) -> None:
        self._files, first = files, files[0]
        self._names.put(listing((file.path.name for file in files), 4))
        self.meanings.clear()
        while self._events.rowCount():
            self._events.removeRow(0)
        for key, edit in self.fields.items():
            value = first.labels if key == "labels" else getattr(first.hints, key)
            edit.setText(", ".join(value) if isinstance(value, tuple) else str(value or ""))
        self.facts.put("")
        self._look()
        self.show()
        self.activateWindow()

    def closeEvent(self, event: QCloseEvent) -> None:
        self._stop()

    def _readings(self) -> list[Reading]:
        typed = {key: text for key, edit in self.fields.items() if (text := edit.text().strip())}
        chosen = {label: menu.value for label, menu in self.meanings.items() if menu.value != IGNORE}
        labels = ",".join(filter(None, (typed.pop("labels", ""), labels_text(chosen) if chosen else "")))
        hints = build(Hints, typed, "the fields")
        return [replace(file, labels=labels or None, hints=hints) for file in self._files]

    def _changed(self, _: object) -> None:
        self._stop()
        self._settling.start(_SETTLE_MS)

    def _stop(self) -> None:
        self._settling.stop()
        self._polling.stop()
        self.use.setEnabled(False)
        job, self._job = self._job, None
        if job:
            job.cancel()

    def _look(self) -> None:
        self._stop()
        try:
            self._job = Job("Reading", partial(preview, self._readings()))
        except RtbciError as error:
            self.verdict.put(in_window(str(error)), theme.DANGER)
        else:
            self.verdict.put("Reading…")
            self._polling.start(_POLL_MS)

    def _poll(self) -> None:
        try:
            if self._job and self._job.poll():
                self._polling.stop()
                self._show(self._job.result)
        except RtbciError as error:
            self._stop()
            self.verdict.put(in_window(str(error)), theme.DANGER)
            self.facts.put("")

    def _show(self, found: Preview) -> None:
        outlook = found.outlook
        for label, count in outlook.unused.items():
            if label not in self.meanings and len(self.meanings) < _MOST_EVENTS:
                self.meanings[label] = Menu(_MEANINGS, IGNORE, self._changed)
                self._events.addRow(Text(f"{label[:32]}  ({count})"), self.meanings[label])
        # Files that are too few alone may still do beside others, so a problem does not forbid them.
        self.use.setEnabled(True)
        ready = "Training can use these files.", theme.GOOD
        self.verdict.put(*((in_window(outlook.problem), theme.WARNING) if outlook.problem else ready))
        lines = [
            f"Trials: {listing(f'{count} {name}' for name, count in outlook.trials.items())}.",
            f"Events not used: {listing(outlook.unused)}.",
            f"Channels used: {listing(outlook.used, 64)}.",
            f"Left out: {listing(f'{name} ({why})' for name, why in outlook.left_out.items())}.",
            *map(in_window, (*outlook.warnings, *found.notes)),
        ]
        self.facts.put("\n\n".join(lines))

    def _use(self) -> None:
        self._accept(self._readings())
        self.close()
