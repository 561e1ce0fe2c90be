"""What a model was made from."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from datetime import date, datetime
from typing import Any

from rtbci.signals.provenance import read_time


@dataclass(frozen=True)
class Run:
    """A recording that a model learnt from, or was judged on."""

    name: str
    person: str
    sitting: str
    start: datetime | None
    seconds: float
    simulated: bool
    learnt: bool = True
    """False for a check that only gave the verdict."""


@dataclass(frozen=True)
class Origin:
    """Empty in a model of format 1."""

    runs: tuple[Run, ...] = ()
    """Oldest first."""
    cap: tuple[str, ...] = ()
    """The electrodes that all of them have, whether the model uses them or not."""

    @property
    def people(self) -> tuple[str, ...]:
        return tuple(sorted({run.person for run in self.runs if run.person}))

    @property
    def person(self) -> str:
        """Empty if no recording names its person, or if several people were pooled."""
        return self.people[0] if len(self.people) == 1 else ""

    @property
    def sittings(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(run.sitting for run in self.runs))

    @property
    def days(self) -> tuple[date, ...]:
        return tuple(sorted({run.start.date() for run in self.runs if run.start}))

    def to_table(self) -> dict[str, Any]:
        runs = [asdict(run) | {"start": run.start and run.start.isoformat()} for run in self.runs]
        return {"runs": runs, "cap": list(self.cap)}

    @classmethod
    def from_table(cls, table: Mapping[str, Any]) -> "Origin":
        runs = (
            Run(
                str(run["name"]),
                str(run["person"]),
                str(run["sitting"]),
                read_time(str(run["start"])),
                float(run["seconds"]),
                bool(run["simulated"]),
                bool(run["learnt"]),
            )
            for run in table["runs"]
        )
        return cls(tuple(runs), tuple(map(str, table["cap"])))
