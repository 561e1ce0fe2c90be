"""The settings of a calibration, as fields."""

from PySide6.QtWidgets import QCheckBox, QDoubleSpinBox, QGridLayout, QWidget

from rtbci.dashboard.parts import Options, column, field
from rtbci.lab.schedule import LONGEST, MOST_RUNS, MOST_TRIALS, Schedule
from rtbci.signals.commands import COMMANDS, STOP
from rtbci.signals.settings import build

_COUNTS = {"runs": ("Runs", MOST_RUNS), "trials": ("Trials a class and run", MOST_TRIALS)}
_TIMES = {"fixation": "Fixation", "cue": "Cue", "pause": "Pause", "run_break": "Break between runs"}


class ScheduleForm(QWidget):
    def __init__(self, protocol: Schedule) -> None:
        super().__init__()
        self.classes = {
            name: QCheckBox("Relax (stop)" if name == STOP else name.title()) for name in COMMANDS
        }
        self.forward = Options({"Feet": "feet", "Both hands": "hands"}, lambda _: None)
        self.numbers = {key: QDoubleSpinBox() for key in (*_COUNTS, *_TIMES)}
        ticks, fields = QGridLayout(), QGridLayout()
        fields.setSpacing(10)
        for index, box in enumerate(self.classes.values()):
            ticks.addWidget(box, *divmod(index, 2))
        for index, (key, spin) in enumerate(self.numbers.items()):
            name, most = _COUNTS.get(key) or (_TIMES[key], LONGEST)
            spin.setRange(1 if key in _COUNTS else 0, most)
            spin.setDecimals(0 if key in _COUNTS else 1)
            if key in _TIMES:
                spin.setSuffix(" s")
                spin.setSingleStep(0.5)
            fields.addLayout(field(name, spin), *divmod(index, 2))
        self.setLayout(column(field("Classes", ticks), field("Imagery for forward", self.forward), fields))
        self.put(protocol)

    def put(self, protocol: Schedule) -> None:
        for name, box in self.classes.items():
            box.setChecked(name in protocol.classes)
        self.forward.select(protocol.forward)
        for key, spin in self.numbers.items():
            spin.setValue(getattr(protocol, key))

    def protocol(self) -> Schedule:
        """Raises `RtbciError` for a choice that makes no sense, such as a single class."""
        values = {key: spin.value() for key, spin in self.numbers.items()}
        classes = [name for name, box in self.classes.items() if box.isChecked()]
        return build(Schedule, {"classes": classes, "forward": self.forward.value, **values}, "the protocol")
