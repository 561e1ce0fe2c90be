"""What a person's files hold: their sessions, with each recording and model and how it went."""

import hashlib
from collections import Counter
from dataclasses import dataclass, field, replace
from datetime import date
from functools import lru_cache
from pathlib import Path

from rtbci.decoding.model import Level, Model, Verdict
from rtbci.decoding.model_file import load_model
from rtbci.lab.people import MODEL, Person, day_of
from rtbci.lab.run_note import TITLES, RunNote, note_path, read_note
from rtbci.recordings.reading import read_recording
from rtbci.recordings.trials import trials
from rtbci.signals.commands import COMMANDS
from rtbci.signals.errors import RtbciError, listing

VERDICTS = {
    "fit": "Fit to drive",
    "practice": "Practice only",
    "chance": "No better than chance",
    "unjudged": "Not judged",
}
_WORST_FIRST = ("chance", "unjudged", "practice", "fit")


@dataclass(frozen=True)
class Entry:
    path: Path
    day: date
    kind: str
    """`model`, `recording`, or the kind of a run."""
    outcome: str
    counts: dict[str, int] = field(default_factory=dict)
    level: Level | None = None
    accuracy: float | None = None
    """Balanced accuracy: cross-validated for a model, and of that day for a check."""
    right: float | None = None
    """The share of movements that came right, in practice or a command test."""
    simulated: bool = False
    left: int = 0
    """The trials that an unfinished calibration has yet to record."""

    @property
    def title(self) -> str:
        return TITLES.get(self.kind, self.kind.title())

    @property
    def trainable(self) -> bool:
        return self.kind != "rest" and bool(self.counts) and set(self.counts) <= set(COMMANDS)


def history(person: Person, but: Path | None = None) -> list[Entry]:
    """Oldest first. Slow only for a file that it has not seen as it is now."""
    paths = [path for path in person.files() if path != but]
    resumed = {name for path in paths if (note := read_note(path)) for name in note.earlier}
    entries = [entry for path in paths if (entry := _describe(path))]
    return [replace(entry, left=0) if entry.path.name in resumed else entry for entry in entries]


def cued_so_far(path: Path, note: RunNote | None) -> dict[str, int]:
    """The trials in a recording. After a crash its note has none, so they are counted."""
    if note and (note.counts or note.finished):
        return note.counts
    recording = read_recording(path)
    if note and note.schedule and note.schedule.tasks:
        return dict(Counter(e.label for e in recording.events if e.label in note.schedule.cues))
    return dict(Counter(trial.label for trial in trials(recording)))


def forward_task(person: Person | None, model: Model) -> str:
    """What the person imagined for forward in the model's recordings; empty if no note says."""
    names = {run.name for run in model.origin.runs}
    notes = (read_note(path) for path in reversed(person.files() if person else []) if path.name in names)
    plans = (note.schedule for note in notes if note and note.schedule)
    return next((plan.forward for plan in plans if "forward" in plan.cues), "")


def identity(model: Model) -> str:
    """Unlike its file's checksum, this stays as it is when the model goes without some electrodes."""
    learnt = model.calibration.means.tolist(), model.trained_on, model.classes
    return hashlib.sha256(repr((*learnt, model.scheme)).encode()).hexdigest()[:16]


def standing_verdict(person: Person | None, model: Model) -> Verdict:
    """The model's own, unless its newest check went worse. A better one held only for its sitting."""
    own = identity(model)
    for path in reversed(person.files() if person else []):
        if (note := read_note(path)) and note.level and note.model == own:
            if _WORST_FIRST.index(note.level) >= _WORST_FIRST.index(model.verdict.level):
                break
            return Verdict(note.level, note.summary, (f"This verdict is of the check {path.name}.",))
    return model.verdict


def _describe(path: Path) -> Entry | None:
    try:
        files = [path, *filter(Path.exists, [note_path(path)])]
        return _entry(path, tuple((file.stat().st_mtime_ns, file.stat().st_size) for file in files))
    except OSError:
        return None


@lru_cache(4096)
def _entry(path: Path, version: object) -> Entry:
    try:
        return _model(path) if path.suffix == MODEL else _recording(path)
    except RtbciError as error:
        return Entry(path, day_of(path), "unreadable", str(error))


def _model(path: Path) -> Entry:
    model = load_model(path)
    level, accuracy = model.verdict.level, model.figures.get("balanced_accuracy")
    outcome = f"{VERDICTS[level]} ({model.scheme})"
    return Entry(path, day_of(path), "model", outcome, {}, level, accuracy, simulated=model.simulated)


def _recording(path: Path) -> Entry:
    note = read_note(path)
    counts = cued_so_far(path, note)
    cued = listing(f"{count} {name}" for name, count in counts.items()) if counts else "No trials"
    if note is None:
        kind = "calibration" if path.stem.endswith("calibration") else "recording"
        return Entry(path, day_of(path), kind, cued, counts, simulated=read_recording(path).info.simulated)
    resumable = note.schedule if note.calibrates else None
    left = resumable.left_after(Counter(note.before) + Counter(counts)) if resumable else 0
    outcome = note.summary or (str(note.score) if note.score else cued)
    outcome += " (replayed EEG)" * note.replayed
    facts = note.level, note.accuracy, note.score.right if note.score else None, note.simulated, left
    return Entry(
        path, day_of(path), note.kind, outcome + " (ended early)" * (not note.finished), counts, *facts
    )
