"""A run as the operator watches it: what the person sees, the EEG, and how far it has come."""

from PySide6.QtWidgets import QProgressBar, QWidget

from rtbci.dashboard import theme
from rtbci.dashboard.console import Console
from rtbci.dashboard.electrodes import findings
from rtbci.dashboard.parts import Button, Card, Figure, Text, Tick, clock, column, row
from rtbci.dashboard.views.head_map import quality_colour
from rtbci.dashboard.views.traces import TracesView, motor_channels
from rtbci.lab.run import RunState
from rtbci.lab.runs import Runs
from rtbci.lab.schedule import PAUSED
from rtbci.lab.watch import WORTH_A_WARNING, missing_words

_MOST_TRACES = 8


def _few_channels(names: tuple[str, ...]) -> list[int]:
    rows = motor_channels(names) or list(range(len(names)))
    return rows[:: -(-len(rows) // _MOST_TRACES)]


class RunPanel(QWidget):
    def __init__(self, console: Console) -> None:
        super().__init__()
        self._console, remote = console, console.remote
        self.traces = TracesView(console.scene, _few_channels)
        self.signal = Text(role="small")
        self.show_eeg = Tick("Show", checked=True)
        self.show_eeg.toggled.connect(self.traces.setVisible)
        self.pause = Button("Pause", lambda: remote.ask(Runs.pause, self.pause.text() == "Pause"))
        self.pause.setMinimumWidth(84)
        self.abort = Button("End", lambda: remote.ask(Runs.end))
        self.go_on = Button("Leave them out and resume", self._go_on, "small")
        self.news, self._file = Text(role="dim"), Text(role="small")
        self._bar = QProgressBar(textVisible=False, maximum=1000)
        self._figures = [Figure() for _ in range(5)]
        figures = row(*((figure, 1) for figure in self._figures), self.pause, self.abort)
        self.setLayout(
            column(
                (Card("What the person sees", (console.stage.view(), 1), tools=(self._file,), gap=6), 1),
                Card("EEG", self.traces, tools=(self.signal, self.go_on, self.show_eeg), gap=4),
                Card("Progress", self._bar, figures, self.news, gap=6),
                gap=8,
            )
        )
        self.traces.setFixedHeight(112)

    def refresh(self) -> None:
        scene, status = self._console.scene, self._console.scene.status
        run, file = status.run, status.run_file
        for button in (self.pause, self.abort):
            button.setEnabled(run is not None)
        self.pause.setText("Resume" if run and run.pausing else "Pause")
        self.go_on.setVisible(bool(run and run.pausing and scene.dead))
        self._file.put(f"Recording to {file.path.name}" if file else "")
        self._bar.setValue(round(1000 * run.share) if run else 0)
        for figure, (name, value) in zip(self._figures, _figures(run), strict=True):
            figure.name.put(name)
            figure.value.put(value)
        if run and run.missing > WORTH_A_WARNING:
            self.signal.put(missing_words(run.missing), theme.WARNING)
        else:
            word, words = findings(scene.names, scene.quality)[0]
            self.signal.put(words, quality_colour(word))
        if run and run.pausing and run.step.label != PAUSED:
            self.news.put("Pausing after this step.")
        else:
            self.news.put(status.coaching or "Pause and End keep what was recorded.")

    def _go_on(self) -> None:
        self._console.leave_out_dead()
        self._console.remote.ask(Runs.pause, False)


def _figures(run: RunState | None) -> list[tuple[str, str]]:
    if run is None:
        return [("to go", "–"), *[("", "")] * 4]
    left, schedule, score = ("to go", clock(run.total_left)), run.schedule, run.score
    if run.kind in ("practice", "test"):
        rate = score and score.false_per_minute
        return [
            left,
            ("asked", str(score.asked if score else 0)),
            ("right", f"{score.right:.0%}" if score else "–"),
            ("wrong", f"{score.wrong:.0%}" if score else "–"),
            ("false a minute", "–" if rate is None else f"{rate:.1f}"),
        ]
    if schedule is None:
        return [left, *[("", "")] * 4]
    trials = (f"of {schedule.n_trials} trials", str(sum(run.counts.values())))
    return [left, ("run", f"{run.step.run} of {schedule.runs}"), trials, ("", ""), ("", "")]
