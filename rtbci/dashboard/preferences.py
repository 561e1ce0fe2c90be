"""The operator's last choices, kept between sessions in an INI file in the user's configuration folder."""

import json
from dataclasses import asdict
from pathlib import Path

from PySide6.QtCore import QSettings

from rtbci.lab.schedule import Schedule
from rtbci.signals.errors import RtbciError
from rtbci.signals.settings import build

FORMAT = 1


class Preferences:
    """Whatever is missing or damaged gives its default: a convenience must not keep the window shut."""

    def __init__(self, path: Path | None = None) -> None:
        ini, user = QSettings.Format.IniFormat, QSettings.Scope.UserScope
        self._store = QSettings(str(path), ini) if path else QSettings(ini, user, "rtbci", "dashboard")

    def get(self, key: str, default: str) -> str:
        value = self._store.value(key)
        return value if isinstance(value, str) and value else default

    def set(self, key: str, value: str) -> None:
        self._store.setValue("format", FORMAT)
        self._store.setValue(key, value)
        self._store.sync()

    @property
    def folder(self) -> Path:
        """Where recordings, models and reports go."""
        return Path(self.get("folder", "~/rtbci-sessions")).expanduser()

    @property
    def protocol(self) -> Schedule:
        try:
            return build(Schedule, json.loads(self.get("protocol", "{}")), "the preferences")
        except (RtbciError, ValueError, TypeError, AttributeError):
            return Schedule()

    @protocol.setter
    def protocol(self, protocol: Schedule) -> None:
        self.set("protocol", json.dumps(asdict(protocol)))
