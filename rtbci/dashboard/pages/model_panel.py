"""What training found out about the model in use."""

from PySide6.QtWidgets import QGridLayout, QScrollArea, QWidget

from rtbci.dashboard import theme
from rtbci.dashboard.parts import Card, Figure, Item, Text, column, row
from rtbci.dashboard.scene import Scene
from rtbci.dashboard.views.confusion import ConfusionView

VERDICTS = {
    "fit": ("Fit to drive", theme.GOOD),
    "practice": ("Practice only", theme.WARNING),
    "chance": ("No better than chance", theme.DANGER),
    "unjudged": ("Not judged", theme.WARNING),
}
_FIGURES = {
    "balanced_accuracy": ("balanced accuracy", "{:.0%}"),
    "false_per_minute": ("false commands a minute", "{:.1f}"),
    "hits": ("hits", "{:.0%}"),
    "wrong": ("wrong commands", "{:.0%}"),
    "delay": ("delay", "{:.1f} s"),
    "stop_delay": ("stop delay", "{:.1f} s"),
}


class ModelPanel(QWidget):
    def __init__(self, scene: Scene, tools: tuple[Item, ...]) -> None:
        super().__init__()
        self._scene = scene
        self.verdict, self._summary = Text(role="headline"), Text(role="lead", wrap=True)
        self._details = Text(role="dim", wrap=True)
        self.figures = {key: Figure(name, "headline") for key, (name, _) in _FIGURES.items()}
        self._confusion = ConfusionView(scene)
        self._basis = Text(role="small", wrap=True)
        words, scroll, grid = QWidget(), QScrollArea(widgetResizable=True), QGridLayout()
        words.setLayout(column(self._summary, self._details, None, gap=8))
        scroll.setWidget(words)
        for index, figure in enumerate(self.figures.values()):
            grid.addWidget(figure, *divmod(index, 2))
        below = row(
            (Card("Cross-validated", (grid, 1), self._basis, gap=14), 1),
            (Card("Confusion", (self._confusion, 1)), 1),
        )
        self.setLayout(column((Card("Verdict", self.verdict, (scroll, 1), tools=tools), 2), (below, 3)))

    def refresh(self) -> None:
        model = self._scene.status.model
        self._confusion.update_if_new(model)
        if model is None:
            self.verdict.put("No model yet", theme.FAINT)
            self._summary.put(
                "Tick the recordings of one person and press Train, or open a model made earlier."
            )
            return
        headline, colour = VERDICTS[model.verdict.level]
        self.verdict.put(headline, colour)
        summary = model.verdict.summary.removeprefix(f"{headline}: ")
        self._summary.put(summary[:1].upper() + summary[1:])
        self._details.put("\n".join(f"•  {line}" for line in (*model.verdict.details, *model.notes)))
        for key, figure in self.figures.items():
            value = model.figures.get(key)
            figure.value.put("–" if value is None else _FIGURES[key][1].format(value))
        self._basis.put(
            f"Recipe {model.recipe}, on {len(model.ch_names)} channels. Measured on trials held out from "
            f"fitting; chance is {1 / len(model.classes):.0%}. Read the figures together."
        )
