"""What every part of the window shares."""

import logging
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from rtbci.dashboard.preferences import Preferences
from rtbci.dashboard.scene import Scene
from rtbci.lab.feed import Notice
from rtbci.lab.folder import new_file
from rtbci.lab.link import Remote
from rtbci.signals.errors import RtbciError


@dataclass(frozen=True)
class Console:
    scene: Scene
    remote: Remote
    preferences: Preferences
    say: Callable[[Notice], None]
    clear_error: Callable[[], None]
    go: Callable[[str], None]
    """Turn to the page with this title."""

    def complain(self, problem: object) -> None:
        self.say(Notice(logging.ERROR, str(problem)))

    def new_file(self, ending: str) -> Path | None:
        """A free name in the session's folder; None, with a message, if that cannot be used."""
        try:
            return new_file(self.preferences.folder, ending)
        except RtbciError as error:
            self.complain(error)
            return None
