"""The small widgets from which pages are built. All text is plain: names come from files and streams."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, TypeVar

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QKeySequence, QPainter, QPaintEvent, QShortcut
from PySide6.QtWidgets import (
    QBoxLayout,
    QButtonGroup,
    QCheckBox,
    QComboBox,
    QFileDialog,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QVBoxLayout,
    QWidget,
)

GAP = 12
Item = QWidget | QLayout | tuple[QWidget | QLayout, int] | None
"""A widget or layout, perhaps with its share of the spare room; None is an elastic space."""
Box = TypeVar("Box", bound=QBoxLayout)


class Text(QLabel):
    """One line that is cut short where it does not fit, or with `wrap` a paragraph."""

    def __init__(self, text: str = "", role: str = "", *, wrap: bool = False) -> None:
        super().__init__(text)
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setProperty("role", role)
        self.setWordWrap(wrap)
        self._colour = ""

    def put(self, text: str, colour: str = "") -> None:
        self.setText(text if self.wordWrap() else " ".join(text.splitlines()))
        if colour != self._colour:
            self._colour = colour
            self.setStyleSheet(f"color: {colour}" if colour else "")

    def minimumSizeHint(self) -> QSize:
        hint = super().minimumSizeHint()
        return QSize(min(hint.width(), 40), hint.height())

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.wordWrap() or self.sizeHint().width() <= self.width():
            super().paintEvent(event)
            return
        with QPainter(self) as painter:
            text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, self.width())
            painter.drawText(self.rect(), self.alignment(), text)


class Lines(QWidget):
    """A varying number of lines, each in a colour of its own."""

    def __init__(self) -> None:
        super().__init__()
        self._texts: list[Text] = []
        self._layout = column(gap=2)
        self.setLayout(self._layout)

    def text(self) -> str:
        return "\n".join(text.text() for text in self._texts if not text.isHidden())

    def put(self, *lines: tuple[str, str]) -> None:
        while len(self._texts) < len(lines):
            self._texts.append(Text(role="small"))
            self._layout.addWidget(self._texts[-1])
        for index, text in enumerate(self._texts):
            text.setVisible(index < len(lines))
            if index < len(lines):
                text.put(*lines[index])


class Button(QPushButton):
    def __init__(self, text: str, action: Callable[[], object], role: str = "") -> None:
        super().__init__(text)
        self.setProperty("role", role)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        # Space is the emergency stop, so Return is the key that presses a button.
        self.setAutoDefault(True)
        self.clicked.connect(lambda: action())

    def put(self, text: str, role: str) -> None:
        self.setText(text)
        if role != self.property("role"):
            self.setProperty("role", role)
            self.style().polish(self)


class Tick(QCheckBox):
    def __init__(self, text: str, checked: bool = False) -> None:
        super().__init__(text)
        self.setChecked(checked)


class ArmButton(Button):
    """It never has the focus, so that neither Space nor Return can arm. Its keys are a chord."""

    def __init__(self, keys: str, action: Callable[[], object]) -> None:
        super().__init__("", action, "arm")
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.armed = False
        self._keys = QKeySequence(keys).toString(QKeySequence.SequenceFormat.NativeText)
        QShortcut(QKeySequence(keys), self, self.click).setAutoRepeat(False)

    def show_state(self, armed: bool, text: str) -> None:
        self.armed = armed
        self.put(f"{text}\n{self._keys}", "armed" if armed else "arm")


class Options(QFrame):
    """A few choices side by side, of which one is on."""

    def __init__(self, choices: Mapping[str, Any], chosen: Callable[[Any], object]) -> None:
        super().__init__()
        self.setObjectName("options")
        self.setSizePolicy(QSizePolicy.Policy.Maximum, QSizePolicy.Policy.Fixed)
        self._values = list(choices.values())
        self._group = QButtonGroup(self)
        self.buttons = {name: Button(name, lambda: chosen(self.value), "option") for name in choices}
        for index, button in enumerate(self.buttons.values()):
            button.setCheckable(True)
            self._group.addButton(button, index)
        self.setLayout(row(*self.buttons.values(), gap=0, margin=2))
        self.select(self._values[0])

    @property
    def value(self) -> Any:
        return self._values[self._group.checkedId()]

    def select(self, value: Any) -> None:
        """Show `value` as chosen; none, if it is not among the choices."""
        self._group.setExclusive(False)
        for button, own in zip(self.buttons.values(), self._values, strict=True):
            button.setChecked(own == value)
        self._group.setExclusive(True)


class Menu(QComboBox):
    def __init__(self, choices: Mapping[str, Any], current: Any, chosen: Callable[[Any], object]) -> None:
        super().__init__()
        self.values = list(choices.values())
        self.addItems(list(choices))
        self.setMaxVisibleItems(20)
        self.select(current)
        self.currentIndexChanged.connect(lambda: chosen(self.value))

    @property
    def value(self) -> Any:
        return self.values[self.currentIndex()]

    def select(self, value: Any) -> None:
        if value in self.values:
            self.setCurrentIndex(self.values.index(value))


class Card(QFrame):
    """A panel with a caption, and `tools` to the right of it."""

    def __init__(
        self, caption: str, *items: Item, unit: str = "", tools: tuple[Item, ...] = (), gap: int = 8
    ) -> None:
        super().__init__()
        self.setObjectName("card")
        head = QWidget()
        head.setLayout(row(Text(caption.upper(), "caption"), Text(unit, "small"), None, *tools, gap=8))
        head.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        layout = column(head, *items, gap=gap)
        layout.setContentsMargins(14, 11, 14, 12)
        self.setLayout(layout)


class Figure(QWidget):
    """A number over its name."""

    def __init__(self) -> None:
        super().__init__()
        self.value, self.name = Text("–", "figure"), Text("", "small")
        self.setLayout(column(self.value, self.name, gap=1))
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)


def row(*items: Item, gap: int = GAP, margin: int = 0) -> QHBoxLayout:
    return _fill(QHBoxLayout(), items, gap, margin)


def column(*items: Item, gap: int = GAP, margin: int = 0) -> QVBoxLayout:
    return _fill(QVBoxLayout(), items, gap, margin)


def panel(layout: QLayout) -> QWidget:
    widget = QWidget()
    widget.setLayout(layout)
    return widget


def scrolling(*items: Item) -> QScrollArea:
    """Text of any length, which scrolls where it does not fit."""
    area = QScrollArea(widgetResizable=True)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    area.setWidget(panel(column(*items, None, gap=8)))
    area.setMinimumHeight(40)
    return area


def follow_layout(layout: QLayout, before: QWidget | None = None) -> QWidget | None:
    """Make Tab go through the controls as they are laid out, and return the last."""
    for index in range(layout.count()):
        item = layout.itemAt(index)
        widget = item.widget() if item else None
        if widget and widget.focusPolicy() & Qt.FocusPolicy.TabFocus:
            if before:
                QWidget.setTabOrder(before, widget)
            before = widget
        elif inner := widget.layout() if widget else item.layout() if item else None:
            before = follow_layout(inner, before)
    return before


def field(name: str, *items: Item) -> QVBoxLayout:
    return column(Text(name, "small"), *items, gap=4)


def choose_files(
    parent: QWidget,
    title: str,
    start: Path,
    mode: QFileDialog.FileMode,
    chosen: Callable[[list[Path]], object],
) -> None:
    """Ask without blocking the window, whose emergency stop must stay within reach."""
    dialog = QFileDialog(parent, title, str(start))
    dialog.setOption(QFileDialog.Option.DontUseNativeDialog)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.setFileMode(mode)
    dialog.filesSelected.connect(lambda names: chosen([Path(name) for name in names]))
    dialog.resize(760, 460)
    dialog.show()


def clock(seconds: float) -> str:
    return f"{int(seconds // 60)}:{int(seconds % 60):02d}"


def _fill(layout: Box, items: tuple[Item, ...], gap: int, margin: int) -> Box:
    layout.setSpacing(gap)
    layout.setContentsMargins(margin, margin, margin, margin)
    for item in items:
        part, share = item if isinstance(item, tuple) else (item, 0)
        if part is None:
            layout.addStretch(1)
        elif isinstance(part, QLayout):
            layout.addLayout(part, share)
        else:
            layout.addWidget(part, share)
    return layout
