"""What the window asks of every page."""

from typing import NamedTuple

from PySide6.QtWidgets import QWidget

from rtbci.dashboard.console import Console
from rtbci.lab.status import Status


class Standing(NamedTuple):
    """How a step stands, for the rail. It has no colour until something has been done."""

    text: str
    colour: str = ""


class Page(QWidget):
    title = ""

    def __init__(self, console: Console) -> None:
        super().__init__()
        self.console, self.scene, self.remote = console, console.scene, console.remote

    def standing(self) -> Standing:
        raise NotImplementedError

    def follow(self, before: Status, status: Status) -> None:
        """Called for every update, whether or not the page is shown."""

    def animate(self) -> None:
        """Called for every frame, while the page is shown."""

    def refresh(self) -> None:
        """Called a few times a second, while the page is shown."""
