"""The settings of a calibration, as fields."""

from PySide6.QtWidgets import QDoubleSpinBox, QGridLayout, QStackedWidget, QWidget

from rtbci.dashboard.parts import Menu, Options, Text, Tick, column, field, panel, row
from rtbci.lab.schedule import LONGEST, MOST_RUNS, MOST_TRIALS, Schedule
from rtbci.lab.tasks import FORWARD_TASKS, TASKS, one_task
from rtbci.signals.commands import COMMANDS, STOP
from rtbci.signals.errors import RtbciError
from rtbci.signals.settings import build

_COUNTS = {"runs": ("Runs", MOST_RUNS), "trials": ("Trials each", MOST_TRIALS)}
_TIMES = {"run_break": "Break", "fixation": "Fixation", "cue": "Cue", "pause": "Pause"}
_MOVEMENTS, _ONE, _SEVERAL = range(3)
_USUALLY_TRIED = ("right", "feet", "subtraction", "words")


class ScheduleForm(QWidget):
    def __init__(self, schedule: Schedule) -> None:
        super().__init__()
        self._modes = QStackedWidget()
        modes = {"Movements": _MOVEMENTS, "One task": _ONE, "Try tasks": _SEVERAL}
        self.mode = Options(modes, self._modes.setCurrentIndex)
        self.classes = {name: Tick("Relax (stop)" if name == STOP else name.title()) for name in COMMANDS}
        self.forward = Menu({TASKS[name].title: name for name in FORWARD_TASKS}, "feet", lambda _: None)
        self.task = Menu({task.title: name for name, task in TASKS.items()}, "feet", lambda _: None)
        self.tasks = {name: Tick(task.title, checked=name in _USUALLY_TRIED) for name, task in TASKS.items()}
        self.feedback = Tick("Feedback after the first run")
        self.numbers = {key: QDoubleSpinBox() for key in (*_COUNTS, *_TIMES)}
        one = Text(
            "Against rest. With scanning, one good task gives all three movements.", "small", wrap=True
        )
        for items in (
            (_grid(self.classes), row(Text("Forward is", "small"), (self.forward, 1))),
            (self.task, one),
            (_grid(self.tasks),),
        ):
            self._modes.addWidget(panel(column(*items, None, gap=8)))
        fields = QGridLayout()
        fields.setSpacing(8)
        for index, (key, spin) in enumerate(self.numbers.items()):
            name, most = _COUNTS.get(key) or (_TIMES[key], LONGEST)
            spin.setRange(1 if key in _COUNTS else 0, most)
            spin.setDecimals(0 if key in _COUNTS else 1)
            if key in _TIMES:
                spin.setSuffix(" s")
                spin.setSingleStep(0.5)
            fields.addLayout(field(name, spin), *divmod(index, 3))
        self.setLayout(column(self.mode, self._modes, fields, self.feedback, gap=8))
        self.put(schedule)

    def put(self, schedule: Schedule) -> None:
        moving = [name for name in schedule.classes if name != STOP]
        mode = _SEVERAL if schedule.tasks else _ONE if len(moving) == 1 else _MOVEMENTS
        self.mode.select(mode)
        self._modes.setCurrentIndex(mode)
        for name, box in self.classes.items():
            box.setChecked(name in schedule.classes or mode != _MOVEMENTS)
        for name, box in self.tasks.items():
            box.setChecked(name in (schedule.tasks or _USUALLY_TRIED))
        self.forward.select(schedule.forward)
        self.task.select(schedule.forward if "forward" in moving else moving[0])
        self.feedback.setChecked(schedule.feedback)
        for key, spin in self.numbers.items():
            spin.setValue(getattr(schedule, key))

    def schedule(self) -> Schedule:
        """Raises `RtbciError` for a choice that makes no sense, such as a single class."""
        values: dict[str, object] = {key: spin.value() for key, spin in self.numbers.items()}
        values |= {"feedback": self.feedback.isChecked(), "forward": self.forward.value}
        if self.mode.value == _MOVEMENTS:
            values["classes"] = _ticked(self.classes)
        elif self.mode.value == _ONE:
            values |= one_task(self.task.value)
        else:
            values["tasks"] = _ticked(self.tasks)
            if not values["tasks"]:
                raise RtbciError("Tick two or more tasks to try.")
        return build(Schedule, values, "the calibration")


def _ticked(boxes: dict[str, Tick]) -> list[str]:
    return [name for name, box in boxes.items() if box.isChecked()]


def _grid(boxes: dict[str, Tick]) -> QGridLayout:
    grid = QGridLayout()
    for index, box in enumerate(boxes.values()):
        grid.addWidget(box, *divmod(index, 2))
    return grid
