"""The operator's last choices, kept between sessions in an INI file in the user's configuration folder."""

import hashlib
import json
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import QSettings

from rtbci.lab.people import DEFAULT_FOLDER
from rtbci.lab.schedule import Schedule
from rtbci.signals.errors import RtbciError
from rtbci.signals.settings import build, split_address

FORMAT = 2

T = TypeVar("T")


@dataclass(frozen=True)
class AmplifierNotes:
    """What the operator has said of one amplifier."""

    channels: str = ""
    unit: str = ""
    left_out: tuple[str, ...] = ()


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
        """The lab's folder, which holds one for each person."""
        return Path(self.get("folder", DEFAULT_FOLDER)).expanduser()

    @property
    def schedule(self) -> Schedule:
        return self._table("protocol", Schedule)

    @schedule.setter
    def schedule(self, schedule: Schedule) -> None:
        self.set("protocol", json.dumps(asdict(schedule)))

    def amplifier(self, address: str) -> AmplifierNotes:
        return self._table(_amplifier_key(address), AmplifierNotes)

    def remember(self, address: str, amplifier: AmplifierNotes) -> None:
        self.set(_amplifier_key(address), json.dumps(asdict(amplifier)))

    def _table(self, key: str, kind: type[T]) -> T:
        try:
            return build(kind, json.loads(self.get(key, "{}")), "the preferences")
        except (RtbciError, ValueError, TypeError, AttributeError):
            return kind()


def _amplifier_key(address: str) -> str:
    """Its settings may change and it is still the same. A digest, since an INI key cannot hold a path."""
    kind, target, _ = split_address(address)
    return "amplifiers/" + hashlib.sha256(f"{kind}:{target}".encode()).hexdigest()[:16]
