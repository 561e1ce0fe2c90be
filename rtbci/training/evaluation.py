"""Measuring recipes on held-out runs, and models on new recordings, with the decoder that runs live."""

import tempfile
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from functools import cached_property, partial
from pathlib import Path
from statistics import mode
from typing import Any

from rtbci.decoding.model import Model, Verdict
from rtbci.decoding.recipe import Recipe
from rtbci.driving.command_test import Tally
from rtbci.recordings.copies import check_distinct, digest
from rtbci.recordings.selection import keep_rows
from rtbci.recordings.trials import trials
from rtbci.signals.commands import COMMANDS, STOP
from rtbci.signals.errors import RtbciError, listing
from rtbci.signals.recording import Recording
from rtbci.signals.stream import SIMULATED
from rtbci.training.classes import FEWEST_TRIALS, find_classes, take_turns
from rtbci.training.figures import Track, scheme_figures
from rtbci.training.fitting import fit_for_test, schemes_to_try
from rtbci.training.folds import Folds, all_but, split
from rtbci.training.goal import ORDERS, Goal, Progress
from rtbci.training.information import mutual_information
from rtbci.training.plan import GLANCE, plan_for
from rtbci.training.pooling import pooling
from rtbci.training.size import check_size
from rtbci.training.trying import Fold, try_model
from rtbci.training.verdict import judge
from rtbci.training.workers import Tell, portable, run_jobs, usable_cores

_LOW_COVERAGE = 0.9
_RESTLESS = 0.15
_TRAINING_SHARE = 0.5
"""Of the time that a fold takes."""


@dataclass(frozen=True)
class Evaluation:
    """How one recipe or model did."""

    name: str
    method: str
    """How it was tested, as a sentence."""
    folds: tuple[Fold, ...]
    cautions: tuple[str, ...] = ()
    mixed: bool = True
    """The classes took turns in the recordings."""
    held_out: bool = True

    @property
    def classes(self) -> tuple[str, ...]:
        return self.folds[0].classes

    @property
    def tracks(self) -> list[Track]:
        return [track for fold in self.folds for track in fold.tracks]

    @cached_property
    def figures(self) -> dict[str, Any]:
        """Over the decisions of all folds together."""
        information = mutual_information(self.tracks, self.classes)
        switch = mode([fold.switch for fold in self.folds if fold.switch] or [()])
        tally = sum((fold.tally for fold in self.folds), Tally())
        left_out = [n for n in self.classes if all(n in fold.operating_point.left_out for fold in self.folds)]
        measured = scheme_figures(self.tracks, self.classes, switch, left_out, tally)
        if switch and not all(fold.switch for fold in self.folds):
            measured["scheme"] = "both"
        return measured | {"mutual_information": information}

    @property
    def verdict(self) -> Verdict | None:
        """None without a command test on recordings that the model has not seen."""
        tested = self.held_out and self.figures["command_test"]
        return judge(self.figures, mixed=self.mixed) if tested else None

    @property
    def notes(self) -> list[str]:
        """What a reader must know so as not to misread the figures."""
        notes = list(self.cautions)
        cued = {trial.label for track in self.tracks for trial in track.trials}
        if lacking := sorted(cued - {STOP, *self.classes}):
            notes.append(
                f"The model has no class {listing(lacking)}: those trials cannot be hits, and are left out "
                "of balanced accuracy."
            )
        test = self.figures["command_test"]
        if test and (untried := [n for n in self.classes if n not in (STOP, *test["right_by_movement"])]):
            notes.append(f"The command test never ordered {listing(untried)}, for lack of held-out trials.")
        if any(fold.switch for fold in self.folds):
            notes.append(
                "Under scan, cued trials have no hits, wrong or delay: they did not wait for offers."
            )
        if STOP not in cued:
            notes.append("There are no stop events, so false commands and stop delay are unmeasured.")
        if (moving := self.figures["moving_at_rest"] or 0) > _RESTLESS:
            notes.append(
                f"{self.name} was moving for {moving:.0%} of the rest. False commands a minute understate "
                "that, as a command counts once however long it lasts."
            )
        coverage = self.figures["coverage"]
        if coverage is not None and coverage < _LOW_COVERAGE:
            notes.append(
                f"Only {coverage:.0%} of the decisions in trials had an estimate; the others fell on bad "
                "signal or on warming up. Balanced accuracy leaves them out."
            )
        return notes

    def to_table(self) -> dict[str, Any]:
        """One result of `rtbci evaluate --json`."""
        folds = [
            {
                "held_out": [t.name for t in fold.tracks],
                "switch": list(fold.switch),
                "notes": list(fold.notes),
            }
            for fold in self.folds
        ]
        about = {"method": self.method, "folds": folds, "notes": self.notes}
        return {"name": self.name, **self.figures, "verdict": self.verdict and asdict(self.verdict), **about}


@dataclass(frozen=True)
class Study:
    """A recipe to cross-validate on some recordings."""

    name: str
    recipe: Recipe
    recordings: Sequence[Recording]
    cautions: tuple[str, ...] = ()


def cross_validate(
    recordings: Sequence[Recording],
    recipes: Sequence[Recipe],
    false_per_minute: float = Goal.false_per_minute,
    progress: Progress | None = None,
    workers: int | None = None,
    *,
    scheme: str = Goal.scheme,
    wrong_share: float = Goal.wrong_share,
    orders: int = ORDERS,
) -> list[Evaluation]:
    """Test each recipe on the same folds. All of training, the operating point too, sees only the others.

    `workers` is the number of processes, by default one a core; 1 stays in this process. With more, a
    script needs the usual `if __name__ == "__main__"`. `orders` are those of the command test.
    """
    names = [recipe.name for recipe in recipes]
    studies = [
        Study(name if names.count(name) == 1 else f"{name} ({number})", recipe, recordings)
        for number, (name, recipe) in enumerate(zip(names, recipes, strict=True), 1)
    ]
    return run_studies(studies, Goal(scheme, false_per_minute, wrong_share), orders, progress, workers)


def run_studies(
    studies: Sequence[Study], goal: Goal, orders: int, progress: Progress | None, workers: int | None
) -> list[Evaluation]:
    """Cross-validate each study, with all their folds sharing the workers."""
    report = progress or (lambda share, doing: None)
    splits: dict[int, Folds] = {}
    for study in studies:
        # What cannot work is refused now, not minutes later by one of the folds.
        plan = plan_for(find_classes(study.recordings), study.recordings, study.recipe, GLANCE)
        schemes_to_try(goal, plan.classes)
        if study is not studies[0]:  # the first folds begin with this check, which is slow to import
            check_size(study.recipe, plan.members, study.recordings)
        if id(study.recordings) not in splits:
            shared = _on_shared_channels(study.recordings)
            splits[id(study.recordings)] = split(shared, together=True, fewest=FEWEST_TRIALS)
    sizes = [len(splits[id(study.recordings)]) for study in studies]
    workers = min(workers or usable_cores(), sum(sizes))
    doing = f"{sum(sizes)} folds"
    report(0.0, doing)
    with tempfile.TemporaryDirectory(prefix="rtbci-") as folder:
        if workers > 1:
            splits = {key: _portable(folds, Path(folder, str(key))) for key, folds in splits.items()}
        jobs = [
            partial(_test_fold, study.recipe, splits[id(study.recordings)], index, goal, -(-orders // size))
            for study, size in zip(studies, sizes, strict=True)
            for index in range(size)
        ]
        tested = iter(run_jobs(jobs, workers, lambda share: report(share, doing)))
    return [
        Evaluation(
            study.name,
            f"Cross-validated in {size} folds, each decoded by a model trained on the others alone.",
            tuple(next(tested) for _ in range(size)),
            (*study.cautions, *_cautions(study.recordings)),
            take_turns(study.recordings),
        )
        for study, size in zip(studies, sizes, strict=True)
    ]


def evaluate_model(
    recordings: Sequence[Recording],
    model: Model,
    name: str | None = None,
    progress: Progress | None = None,
    orders: int = ORDERS,
    workers: int | None = 1,
) -> Evaluation:
    """Test a trained model, with its own operating point, on recordings that it has not seen.

    `workers` is as for `cross_validate`, and changes no figure.
    """
    report = progress or (lambda share, doing: None)
    cued = list(filter(trials, recordings))
    if not cued:
        found = sorted({event.label for recording in recordings for event in recording.events})
        raise RtbciError(
            f"Expected events named {listing(COMMANDS)} to compare the commands with; found: "
            f"{listing(found)}. Say what they mean with --labels, such as '--labels 769=left,770=right', "
            "or '--labels stop' for a file of rest."
        )
    check_distinct(cued)
    for recording in cued:
        model.check(recording)
    fold = try_model(cued, model, orders, 0, lambda share: report(share, "decoding"), workers)
    method = "A trained model, at its own operating point."
    cautions = _cautions(recordings)
    if seen := [recording.info.name for recording in cued if digest(recording) in model.trained_on]:
        cautions += (
            f"The model was trained on {listing(seen)}, so these figures are not held out and flatter it. "
            "Test it on new recordings, or cross-validate its recipe.",
        )
    return Evaluation(
        name or model.recipe.name, method, (fold,), cautions, take_turns(cued), held_out=not seen
    )


def _test_fold(recipe: Recipe, folds: Folds, index: int, goal: Goal, orders: int, tell: Tell) -> Fold:
    try:
        model = fit_for_test(
            all_but(folds, index), recipe, goal, lambda share, _: tell(_TRAINING_SHARE * share)
        )
    except RtbciError as error:
        held_out = listing((part.info.name for part in folds[index]), most=4)
        raise RtbciError(f"Training {recipe.name} without {held_out}: {error}") from None
    left = 1 - _TRAINING_SHARE
    return try_model(folds[index], model, orders, index, lambda share: tell(1 - left * (1 - share)))


def _on_shared_channels(recordings: Sequence[Recording]) -> list[Recording]:
    """Else a fold's model might use a channel that its held-out run lacks."""
    shared = set.intersection(*(set(recording.ch_names) for recording in recordings))
    return [
        keep_rows(recording, [row for row, name in enumerate(recording.ch_names) if name in shared])
        for recording in recordings
    ]


def _portable(folds: Folds, stem: Path) -> Folds:
    return [
        [portable(part, stem.with_suffix(f".{index}-{place}")) for place, part in enumerate(fold)]
        for index, fold in enumerate(folds)
    ]


def _cautions(recordings: Sequence[Recording]) -> tuple[str, ...]:
    labels = [{trial.label for trial in trials(recording)} for recording in recordings]
    cautions = [SIMULATED] if any(recording.info.simulated for recording in recordings) else []
    if mixed := pooling(recordings):
        cautions.append(f"These recordings pool {mixed}, so the figures are nobody's own.")
    if unused := [run.info.name for run, own in zip(recordings, labels, strict=True) if not own]:
        cautions.append(f"Left out, as none of their events is a command: {listing(unused)}.")
    if max(map(len, labels)) == 1 < len(set().union(*labels)):
        cautions.append(
            "Each class has recordings of its own, so part of any score may be the difference between "
            "recordings and not between tasks."
        )
    return tuple(cautions)
