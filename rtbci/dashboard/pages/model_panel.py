"""What training found out about the model in use, with a control for each piece of its advice."""

from collections.abc import Callable

from PySide6.QtWidgets import QGridLayout, QWidget

from rtbci.dashboard import theme
from rtbci.dashboard.parts import Button, Card, Figure, Item, Text, column, row, scrolling
from rtbci.dashboard.scene import Scene
from rtbci.dashboard.views.confusion import ConfusionView
from rtbci.dashboard.wording import in_window
from rtbci.lab.history import VERDICTS
from rtbci.lab.status import ModelCard
from rtbci.training.advice import Remedy, remedies

_ACCURACY = ("balanced accuracy", "{:.0%}")
_TEST = {
    "right": ("orders right", "{:.0%}"),
    "wrong": ("wrong", "{:.0%}"),
    "false_per_minute": ("false a minute", "{:.1f}"),
    "time": ("to a command", "{:.1f} s"),
    "stop": ("to stop", "{:.1f} s"),
}
_CUED = {
    "hits": ("hits", "{:.0%}"),
    "wrong": ("wrong", "{:.0%}"),
    "false_per_minute": ("false a minute", "{:.1f}"),
    "delay": ("delay", "{:.1f} s"),
    "stop_delay": ("stop delay", "{:.1f} s"),
}
_REMEDIES = {
    "practise": "Practise",
    "record": "Record more",
    "leave_out_class": "Train without {}",
    "scan": "Train for scanning",
    "electrodes": "Check the electrodes",
    "link": "Check the link",
    "events": "Check the events",
    "retrain": "Train again on today's electrodes",
}


class ModelPanel(QWidget):
    def __init__(self, scene: Scene, tools: tuple[Item, ...], act: Callable[[Remedy], None]) -> None:
        super().__init__()
        self._scene, self._act = scene, act
        self._offered: list[Remedy] = []
        self.verdict, self.summary = Text(role="headline"), Text(role="lead", wrap=True)
        self.caution = Text(wrap=True)
        self.details, self.origin = Text(role="dim", wrap=True), Text(role="small", wrap=True)
        self.remedies = {
            action: Button("", lambda action=action: self._choose(action), "small")  # type: ignore[misc]
            for action in _REMEDIES
        }
        self.figures = [Figure() for _ in range(1 + len(_TEST))]
        self._confusion = ConfusionView(scene)
        self._basis = Text(role="small", wrap=True)
        grid = QGridLayout()
        for index, figure in enumerate(self.figures):
            grid.addWidget(figure, *divmod(index, 3))
        words = scrolling(self.caution, self.summary, self.details, self.origin)
        verdict = Card(
            "Verdict", self.verdict, (words, 1), row(*self.remedies.values(), None, gap=6), tools=tools, gap=6
        )
        below = row(
            (Card("Cross-validated", (grid, 1), self._basis), 4), (Card("Confusion", (self._confusion, 1)), 3)
        )
        self.setLayout(column((verdict, 3), (below, 2)))

    def refresh(self) -> None:
        status = self._scene.status
        model = status.model
        self._confusion.update_if_new(model)
        self._offered = [Remedy("retrain")] if status.misfit else remedies(model.verdict) if model else []
        subjects = dict(self._offered)
        for action, button in self.remedies.items():
            button.setVisible(action in subjects)
            button.setText(_REMEDIES[action].format(subjects.get(action)))  # type: ignore[call-overload]
        unchecked = (
            "This verdict is from another sitting. Check it today, under Practise." * status.needs_check
        )
        self.caution.put(in_window(status.misfit) or unchecked, theme.WARNING)
        self.caution.setVisible(bool(self.caution.text()))
        self._show_figures(model)
        if model is None:
            self.verdict.put("No model yet", theme.FAINT)
            self.summary.put(
                "Tick the recordings of one person and press Train, or open a model made earlier."
            )
            self.details.put("")
            self.origin.put("")
            return
        headline = VERDICTS[model.verdict.level]
        today = " today" * bool(status.today.verdict)
        self.verdict.put(headline + today, theme.VERDICT_COLOURS[model.verdict.level])
        summary = in_window(model.verdict.summary).removeprefix(f"{headline}: ")
        self.summary.put(summary[:1].upper() + summary[1:])
        # Which scheme was chosen, and why, comes before all that training settled besides.
        choice = [note for note in model.notes if " was chosen" in note]
        lines = dict.fromkeys((*choice, *model.verdict.details, *model.notes))
        self.details.put("\n".join(f"•  {in_window(line)}" for line in lines))
        self.origin.put("\n".join(f"{label}: {text}" if label else text for label, text in model.origin))

    def _show_figures(self, model: ModelCard | None) -> None:
        """Those on which the verdict rests, so that no figure is given twice with two values."""
        figures = model.figures if model else {}
        test = figures.get("command_test")
        shown = [(_ACCURACY, figures.get("balanced_accuracy"))]
        shown += [(look, (test or figures).get(key)) for key, look in (_TEST if test else _CUED).items()]
        if test:
            # Down, as in the verdict, so that a near miss does not read as a pass.
            shown[1] = _TEST["right"], int(100 * test["right"]) / 100
        for figure, ((name, layout), value) in zip(self.figures, shown, strict=True):
            figure.name.put(name)
            figure.value.put("–" if value is None else layout.format(value))
        estimate = " Orders are an estimate, from a person made of held-out trials." * bool(test)
        self._basis.put(
            f"From training. Chance accuracy is {1 / len(model.classes):.0%}.{estimate}" if model else ""
        )

    def _choose(self, action: str) -> None:
        for remedy in self._offered:
            if remedy.action == action:
                self._act(remedy)
                return
