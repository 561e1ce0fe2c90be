"""Who is in the cap, with which model and electrodes, and what is known of that model today."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path

from rtbci.decoding.model import Model, Verdict
from rtbci.decoding.model_file import load_model
from rtbci.decoding.without import without
from rtbci.lab.history import identity, standing_verdict
from rtbci.lab.people import Person
from rtbci.signals.errors import RtbciError, listing
from rtbci.signals.provenance import new_sitting


@dataclass(frozen=True)
class Today:
    """What this sitting has shown of a model."""

    known: bool = False
    """It was made or checked in this sitting, or has stayed stopped through a rest."""
    verdict: Verdict | None = None
    check: Path | None = None
    """The recording on which that verdict was earned."""
    failure: str = ""
    """Why the last rest did not pass."""


def check_owner(model: Model, name: str, code: str) -> None:
    """Refuse a model that is known to be somebody else's."""
    owners = model.origin.people
    if code and owners and code not in owners:
        raise RtbciError(
            f"{name} is the model of {listing(owners)}, and {code} is in the cap. "
            "Choose its person first, or train one for this person."
        )


class Seat:
    """`changed` is called whenever the model to be run has become another."""

    def __init__(self, changed: Callable[[], None]) -> None:
        self.person: Person | None = None
        self.left_out: tuple[str, ...] = ()
        self.model: Model | None = None
        """As it is run: under today's verdict, and without the electrodes that are left out."""
        self.trained: Model | None = None
        self.name = ""
        self.refusal = ""
        """Why the trained model cannot do without those electrodes."""
        self.identity = ""
        """Of the trained model."""
        self.amplifier: object = None
        self.sitting = ""
        self._changed = changed
        self._findings: dict[str, Today] = {}
        """Of this sitting, by identity, so that opening a model again undoes no check."""
        self._begin_sitting()

    @property
    def today(self) -> Today:
        return self._findings.get(self.identity, Today())

    def take(self, person: Person | None) -> None:
        """Nothing of the person before remains."""
        self.person, self.trained, self.name, self.identity = person, None, "", ""
        self._begin_sitting()
        self._renew()

    def follow(self, amplifier: object) -> None:
        """Another amplifier, or another day, is another sitting. None is the amplifier as it was."""
        moved = amplifier is not None and self.amplifier not in (None, amplifier)
        self.amplifier = amplifier or self.amplifier
        if moved or date.today() != self._day:
            self._begin_sitting()
            self._renew()

    def open_model(self, path: Path) -> None:
        self.use_model(load_model(path), path.name)

    def use_model(self, model: Model, name: str, known: bool = False) -> None:
        """`known` says that it was made for this very sitting, although its recordings do not."""
        check_owner(model, name, self.person.code if self.person else "")
        self.trained, self.name, self.identity = model, name, identity(model)
        if known or self.sitting in model.origin.sittings:
            self._findings.setdefault(self.identity, Today(known=True))
        self._renew()

    def leave_out(self, names: Sequence[str]) -> None:
        """Go on without these electrodes, and with all others."""
        if tuple(names) != self.left_out:
            self.left_out = tuple(names)
            self._renew()

    def learn(self, today: Today) -> None:
        self._findings[self.identity] = today
        self._renew()

    def needed_model(self) -> Model:
        if self.model is None:
            raise RtbciError(self.refusal or "There is no model. Train or open one first.")
        return self.model

    def _begin_sitting(self) -> None:
        # Two sittings may begin within the second that a name can tell apart.
        name, before = new_sitting(), self.sitting
        self.sitting = before + "b" if before.startswith(name) else name
        self._day, self._findings = date.today(), {}

    def _renew(self) -> None:
        self.model, self.refusal = self.trained, ""
        if self.trained:
            verdict = self.today.verdict or standing_verdict(self.person, self.trained)
            judged = replace(self.trained, verdict=verdict)
            try:
                self.model = without(judged, self.left_out) if self.left_out else judged
            except RtbciError as error:
                self.model, self.refusal = None, str(error)
        self._changed()
