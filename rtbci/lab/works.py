"""What the jobs do. Each imports the heavy parts of training itself, in its own process."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING

from rtbci.decoding.model import Model, Verdict
from rtbci.decoding.model_file import load_model, save_model
from rtbci.decoding.recipe import DEFAULT_RECIPE, load_recipe
from rtbci.lab.people import RECORDING, Person, owner
from rtbci.lab.run_note import REPEATS, read_note
from rtbci.recordings.hints import Hints
from rtbci.recordings.people import attributed
from rtbci.recordings.reading import read_recording
from rtbci.recordings.trials import trials
from rtbci.signals.commands import COMMANDS, STOP
from rtbci.signals.errors import RtbciError
from rtbci.signals.recording import Recording
from rtbci.training.goal import Progress

if TYPE_CHECKING:
    from rtbci.training.outlook import Outlook

_QUICK_RECIPE = "riemann"


@dataclass(frozen=True)
class Reading:
    """A file, and what the operator has said of it."""

    path: Path
    labels: str | None = None
    hints: Hints = field(default_factory=Hints)

    def read(self, person: Person | None = None) -> Recording:
        """One that does not say whose it is belongs to the folder that it lies in, or else to `person`."""
        recording = read_recording(self.path, self.labels, self.hints)
        if recording.provenance.person or person is None:
            return recording
        code = owner(self.path, person.folder.parent if person.code else person.folder) or person.code
        return attributed(recording, code) if code else recording


@dataclass(frozen=True)
class Order:
    """What to train on, and how."""

    files: tuple[Reading, ...]
    recipe: str = DEFAULT_RECIPE
    scheme: str = "best"
    false_per_minute: float = 1.0
    leave_out: tuple[str, ...] = ()
    """Classes."""
    electrodes: tuple[str, ...] = ()
    """Those of the cap that the model must run on; empty if any will do."""
    pool: bool = False
    """The operator has agreed to mix people, or simulated with real EEG."""


@dataclass(frozen=True)
class Trained:
    notes: tuple[str, ...] = ()
    """What the readers had to say."""
    pooling: str = ""
    """What the operator must agree to first. Then no model was made."""


@dataclass(frozen=True)
class Preview:
    outlook: "Outlook"
    notes: tuple[str, ...]


def preview(files: Sequence[Reading], progress: Progress) -> Preview:
    """What training would make of these files."""
    from rtbci.training.outlook import outlook

    recordings = [file.read() for file in files]
    return Preview(outlook(recordings), tuple(note for recording in recordings for note in recording.notes))


def make_model(
    order: Order, person: Person | None, without: Sequence[str], path: Path, progress: Progress
) -> Trained:
    from rtbci.training.fitting import train
    from rtbci.training.pooling import pooling

    recipe = load_recipe(order.recipe)
    recordings = [file.read(person) for file in order.files]
    if not order.pool and (mixed := pooling(recordings)):
        return Trained(pooling=mixed)
    kept = [_relabelled(run, {n: n for n in COMMANDS if n not in order.leave_out}) for run in recordings]
    absent = [name for name in recordings[0].ch_names if order.electrodes and name not in order.electrodes]
    model = train(
        kept if order.leave_out else recordings,
        recipe,
        order.false_per_minute,
        progress,
        scheme=order.scheme,
        without=_present([*without, *absent], recordings),
        pool=order.pool,
    )
    if any((note := read_note(file.path)) and note.replayed for file in order.files):
        model = replace(model, verdict=replace(model.verdict, details=(REPEATS, *model.verdict.details)))
    save_model(model, path)
    return Trained(tuple(note for recording in recordings for note in recording.notes))


def quick_model(paths: Sequence[Path], without: Sequence[str], progress: Progress) -> Model:
    """A model of a calibration so far."""
    return _train_quickly([read_recording(path) for path in paths], without)


def rank_tasks(
    paths: Sequence[Path], tasks: Sequence[str], without: Sequence[str], progress: Progress
) -> dict[str, float]:
    """Each task's cross-validated balanced accuracy against rest, the best first."""
    recordings, found = [read_recording(path) for path in paths], {}
    for done, task in enumerate(tasks):
        progress(done / len(tasks), task)
        pair = [_relabelled(run, {task: "forward", STOP: STOP}) for run in recordings]
        found[task] = _train_quickly(pair, without).figures["balanced_accuracy"] or 0.0
    return dict(sorted(found.items(), key=lambda item: -item[1]))


def judge_today(model: Model, path: Path, progress: Progress) -> tuple[Verdict, float | None]:
    from rtbci.training.today import check

    found = check(model, _read_for(model, path), progress)
    return found.verdict, found.figures["balanced_accuracy"]


def judge_rest(model: Model, path: Path, progress: Progress) -> str:
    from rtbci.training.today import rest_objection

    return rest_objection(model, _read_for(model, path))


def update_model(model: Model, check: Path, path: Path, progress: Progress) -> None:
    from rtbci.training.today import update

    save_model(update(model, _read_for(model, check), progress), path)


def make_report(model: Model | Path, person: Person | None, path: Path, progress: Progress) -> None:
    """With the plots that need the model's recordings, if those are among the person's."""
    from rtbci.training.report.page import write_model_report

    model = load_model(model) if isinstance(model, Path) else model
    names, recordings = {run.name for run in model.origin.runs}, []
    for file in person.files() if person else ():
        with suppress(RtbciError):
            recordings += [read_recording(file)] if file.name in names else []
    progress(0.3, "drawing")
    write_model_report(path, model, recordings)


def export_person(person: Person, root: Path, progress: Progress) -> int:
    """Write every recording as BIDS, and say how many there were."""
    from rtbci.recordings.bids import export_bids

    recordings = [Reading(path).read(person) for path in person.files() if path.suffix == RECORDING]
    if not recordings:
        raise RtbciError(f"{person.title} has no recordings to export.")
    export_bids(recordings, root, person.code, progress)
    return len(recordings)


def _read_for(model: Model, path: Path) -> Recording:
    return read_recording(path, hints=Hints(keep=model.ch_names))


def _train_quickly(recordings: Sequence[Recording], without: Sequence[str]) -> Model:
    from rtbci.training.fitting import train

    cued = list(filter(trials, recordings))
    return train(cued, load_recipe(_QUICK_RECIPE), without=_present(without, cued))


def _present(names: Sequence[str], recordings: Sequence[Recording]) -> tuple[str, ...]:
    """An electrode that is left out of today's amplifier need not be in every recording."""
    return tuple(name for name in names if all(name in run.ch_names for run in recordings))


def _relabelled(recording: Recording, meanings: dict[str, str]) -> Recording:
    events = (replace(e, label=meanings[e.label]) for e in recording.events if e.label in meanings)
    return replace(recording, events=tuple(events))
