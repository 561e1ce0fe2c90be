"""What a model was made from."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from datetime import date, datetime
from typing import Any

from rtbci.signals.provenance import read_time
from rtbci.signals.recording import Recording


@dataclass(frozen=True)
class UsedRun:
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

    runs: tuple[UsedRun, ...] = ()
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
            UsedRun(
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


def run_of(recording: Recording, learnt: bool = True) -> UsedRun:
    own, info = recording.provenance, recording.info
    return UsedRun(info.name, own.person, own.sitting, own.start, recording.duration, info.simulated, learnt)


def origin_of(recordings: Sequence[Recording]) -> Origin:
    """Of a model that is trained on recordings that come from `with_sittings`."""
    cap = [name for name in recordings[0].ch_names if all(name in run.ch_names for run in recordings)]
    return Origin(tuple(map(run_of, recordings)), tuple(cap))
