"""The steps down the left side, each with how it stands."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPaintEvent
from PySide6.QtWidgets import QAbstractButton, QFrame

from rtbci.dashboard import theme
from rtbci.dashboard.console import Console
from rtbci.dashboard.pages.base import Page, Standing
from rtbci.dashboard.parts import Text, column
from rtbci.dashboard.views.canvas import CENTRE, Canvas, Pen, polyline
from rtbci.signals.version import VERSION


class Rail(QFrame):
    def __init__(self, console: Console, pages: Sequence[Page]) -> None:
        super().__init__()
        self.setObjectName("rail")
        self.setFixedWidth(186)
        self._pages = pages
        self.steps = {page.title: _Step(number, page.title) for number, page in enumerate(pages, 1)}
        for title, step in self.steps.items():
            step.clicked.connect(lambda _=False, title=title: console.go(title))
        small_print = Text(f"rtbci {VERSION}\nResearch software, and no medical device.", "small", wrap=True)
        small_print.setContentsMargins(10, 0, 6, 6)
        layout = column(_Brand(), *self.steps.values(), None, small_print, gap=4, margin=8)
        self.setLayout(layout)

    def select(self, title: str) -> None:
        for step in self.steps.values():
            step.current = step.text() == title
            step.update()

    def refresh(self) -> None:
        for page, step in zip(self._pages, self.steps.values(), strict=True):
            if (standing := page.standing()) != step.standing:
                step.standing = standing
                step.update()


class _Brand(Canvas):
    def __init__(self) -> None:
        super().__init__()
        self.setFixedHeight(60)

    def draw(self, pen: Pen, area: QRectF) -> None:
        pen.box(QRectF(10, 8, 32, 32), theme.ACCENT, 8)
        x = np.linspace(-1, 1, 48)
        pen.stroke(polyline(26 + 11.5 * x, 24 - 9 * np.sin(7 * x) * np.exp(-3 * x**2)), theme.ON_ACCENT, 2)
        pen.text(QRectF(52, 8, 110, 32), "rtbci", 22, bold=True)


class _Step(QAbstractButton):
    def __init__(self, number: int, title: str) -> None:
        super().__init__()
        self.setText(title)
        self.setFixedHeight(56)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_Hover)
        self.setShortcut(f"Ctrl+{number}")
        self._number = number
        self.current = False
        self.standing = Standing("")

    def paintEvent(self, event: QPaintEvent) -> None:
        with Pen(self) as pen:
            if self.current or self.underMouse():
                pen.box(
                    QRectF(self.rect()), theme.RAISED if self.current else theme.tint(theme.RAISED, 0.5), 8
                )
            if self.current:
                pen.box(QRectF(0, 14, 3, 28), theme.ACCENT, 1.5)
            colour = self.standing.colour
            pen.disc(QPointF(26, 28), 13, colour and theme.tint(colour, 0.16), colour or theme.FAINT)
            pen.text(QRectF(13, 15, 26, 26), str(self._number), 13, colour or theme.DIM, CENTRE, bold=True)
            width, lit = self.width() - 54, self.current or self.isEnabled()
            pen.text(
                QRectF(50, 10, width, 20), self.text(), 14, theme.TEXT if lit else theme.FAINT, bold=True
            )
            pen.text(QRectF(50, 29, width, 17), self.standing.text, 12, theme.DIM)
