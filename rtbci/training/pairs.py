"""Ranking the pairs of a person's mental tasks by how well they can be told apart (Palaniappan 2006)."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

from rtbci.decoding.recipe import Recipe
from rtbci.signals.commands import MOVEMENTS, STOP
from rtbci.signals.errors import RtbciError, listing
from rtbci.signals.recording import Recording
from rtbci.training.classes import FEWEST_TRIALS
from rtbci.training.evaluation import Evaluation, Study, run_studies
from rtbci.training.goal import Goal, Progress

MOST_TASKS = 10


def rank_pairs(
    recordings: Sequence[Recording],
    recipes: Sequence[Recipe],
    false_per_minute: float = Goal.false_per_minute,
    progress: Progress | None = None,
    workers: int | None = None,
    *,
    wrong_share: float = Goal.wrong_share,
) -> list[Evaluation]:
    """Cross-validate each recipe on each pair of tasks; the highest balanced accuracy comes first."""
    studies = []
    for pair in combinations(find_tasks(recordings), 2):
        meanings = _meanings(pair)
        renamed = [relabelled(recording, meanings) for recording in recordings]
        kept = [recording for recording in renamed if recording.events]
        name = " / ".join(task if task == to else f"{task}={to}" for task, to in meanings.items())
        studies += [
            Study(name if len(recipes) == 1 else f"{name}, {recipe.name}", recipe, kept) for recipe in recipes
        ]
    evaluations = run_studies(studies, Goal("direct", false_per_minute, wrong_share), 0, progress, workers)
    return sorted(evaluations, key=lambda evaluation: -(evaluation.figures["balanced_accuracy"] or 0))


def find_tasks(recordings: Sequence[Recording]) -> list[str]:
    """The labels that have enough events to hold some out and train on the others."""
    counts = Counter(event.label for recording in recordings for event in recording.events)
    tasks = sorted(label for label, count in counts.items() if count > FEWEST_TRIALS)
    if not 2 <= len(tasks) <= MOST_TASKS:
        found = listing(f"{label} ({count})" for label, count in sorted(counts.items()))
        raise RtbciError(
            f"Ranking pairs needs 2 to {MOST_TASKS} tasks with more than {FEWEST_TRIALS} trials each; found: "
            f"{found}. Name the tasks with --labels, such as '--labels 11=counting,12=rotation'."
        )
    return tasks


def _meanings(pair: tuple[str, str]) -> dict[str, str]:
    """A task named after a command keeps it, and the others get a free one."""
    free = (command for command in MOVEMENTS if command not in pair)
    return {task: task if task in (*MOVEMENTS, STOP) else next(free) for task in pair}


def relabelled(recording: Recording, meanings: dict[str, str]) -> Recording:
    kept = (event for event in recording.events if event.label in meanings)
    return replace(recording, events=tuple(replace(event, label=meanings[event.label]) for event in kept))
