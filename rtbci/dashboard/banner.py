"""Messages, above the page."""

import logging
import time

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QWidget

from rtbci.dashboard import theme
from rtbci.dashboard.parts import Button, Text, column, row
from rtbci.dashboard.scene import Scene
from rtbci.lab.feed import Notice

_LONGEST = 600
_GOOD_NEWS_SECONDS = 8.0
_LOOKS = {
    logging.INFO: ("#12303a", theme.ACCENT),
    logging.WARNING: ("#332a14", theme.WARNING),
    logging.ERROR: ("#3a171c", theme.DANGER),
    logging.CRITICAL: (theme.ALARM, theme.DANGER),
}


class Banner(QFrame):
    def __init__(self, level: int) -> None:
        super().__init__()
        ground, edge = _LOOKS[level]
        self.setStyleSheet(
            f"Banner {{ background: {ground}; border: 1px solid {edge}; border-radius: 8px; }}"
        )
        self.text = Text(role="strong" if level == logging.CRITICAL else "", wrap=True)
        self.text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.text.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        dismiss = [Button("Dismiss", self.hide, "small")] if level < logging.CRITICAL else []
        layout = row((self.text, 1), *dismiss)
        layout.setContentsMargins(14, 7, 8, 7)
        self.setLayout(layout)
        self.hide()

    def put(self, text: str) -> None:
        self.text.put(text if len(text) <= _LONGEST else text[:_LONGEST] + "…")
        self.setVisible(bool(text))


class Banners(QWidget):
    """The newest message of each level, so that good news cannot hide bad. Alarms cannot be dismissed."""

    def __init__(self) -> None:
        super().__init__()
        self._banners = {level: Banner(level) for level in sorted(_LOOKS, reverse=True)}
        self._said = 0.0
        self.setLayout(column(*self._banners.values(), gap=6))
        self.hide()

    @property
    def texts(self) -> list[str]:
        return [banner.text.text() for banner in self._banners.values() if not banner.isHidden()]

    def say(self, notice: Notice) -> None:
        level = max(level for level in _LOOKS if level <= min(notice.level, logging.ERROR))
        # A warning stays until it is dismissed, perhaps long after its cause has gone.
        stamp = time.strftime("%H:%M:%S   ") if level == logging.WARNING else ""
        self._banners[level].put(stamp + notice.text)
        if level == logging.INFO:
            self._said = time.monotonic()
        self.show()

    def clear(self) -> None:
        """Forget the last error, when the operator tries again."""
        self._banners[logging.ERROR].hide()

    def refresh(self, scene: Scene) -> None:
        files = (scene.status.recording, scene.status.calibration_file)
        alarms = [file.problem for file in files if file and file.problem]
        if scene.silent:
            alarms.append("The decoder's process does not answer. This picture is out of date.")
        self._banners[logging.CRITICAL].put("\n".join(alarms))
        if self._banners[logging.ERROR].text.text() in alarms:
            self.clear()
        if time.monotonic() - self._said > _GOOD_NEWS_SECONDS:
            self._banners[logging.INFO].hide()
        self.setVisible(bool(self.texts))
