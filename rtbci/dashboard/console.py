"""What every part of the window shares."""

import logging
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from rtbci.dashboard.preferences import Preferences
from rtbci.dashboard.scene import Scene
from rtbci.dashboard.shelf import Shelf
from rtbci.dashboard.stage import Stage
from rtbci.lab.feed import Notice
from rtbci.lab.link import Remote
from rtbci.lab.people import Person
from rtbci.lab.seat import Seat
from rtbci.signals.errors import RtbciError


@dataclass(frozen=True)
class Console:
    scene: Scene
    remote: Remote
    preferences: Preferences
    shelf: Shelf
    stage: Stage
    say: Callable[[Notice], None]
    clear_error: Callable[[], None]
    go: Callable[[str], None]
    """Turn to the page with this title."""

    @property
    def person(self) -> Person:
        """With nobody chosen, files lie in the lab's folder itself."""
        return self.scene.status.person or Person(self.preferences.folder)

    def complain(self, problem: object) -> None:
        self.say(Notice(logging.ERROR, str(problem)))

    def make(self, ending: str, method: Callable[..., None], *before: Any, **after: Any) -> None:
        """Ask the engine for something that makes a file. Its new name follows the arguments `before`."""
        self.clear_error()
        try:
            path: Path = self.person.new_file(ending)
        except RtbciError as error:
            self.complain(error)
        else:
            self.remote.ask(method, *before, path, **after)

    def leave_out(self, names: Iterable[str]) -> None:
        """Go on without just these electrodes, now and whenever this amplifier is connected."""
        if source := self.scene.status.source:
            known = replace(self.preferences.amplifier(source.address), left_out=tuple(dict.fromkeys(names)))
            self.preferences.remember(source.address, known)
            self.clear_error()
            self.remote.ask(Seat.leave_out, known.left_out)

    def leave_out_dead(self) -> None:
        self.leave_out([*self.scene.status.left_out, *self.scene.dead])
