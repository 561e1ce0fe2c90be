"""Fit a recipe to one person's recordings."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from threadpoolctl import threadpool_limits

from rtbci.control.evidence import OperatingPoint
from rtbci.decoding.decoder import decode
from rtbci.decoding.model import Model, Verdict
from rtbci.decoding.recipe import Recipe
from rtbci.signals.recording import Recording
from rtbci.training.examples import Examples, fit_member, gather
from rtbci.training.figures import figures, make_track
from rtbci.training.folds import split
from rtbci.training.plan import make_plan

Progress = Callable[[float, str], None]
"""Told the share of the work that is done, and what is being done now."""

FALSE_PER_MINUTE = 1.0


def train(
    recordings: Sequence[Recording],
    recipe: Recipe,
    false_per_minute: float = FALSE_PER_MINUTE,
    progress: Progress | None = None,
) -> Model:
    """Fit `recipe`, and cross-validate it."""
    report = progress or (lambda share, doing: None)
    plan = make_plan(recordings, recipe)
    folds = split(recordings, together=False)

    def fit(parts: list[list[Examples]]) -> Model:
        members = tuple(
            fit_member(member, [part[index] for part in parts], plan.classes)
            for index, member in enumerate(plan.members)
        )
        notes = [n for m in members for n in m.placed.settings.features.describe(m.features, m.placed.layout)]
        point = recipe.evidence or OperatingPoint()
        verdict = Verdict("unjudged", "Not judged.")
        layout = plan.layout
        return Model(
            recipe,
            layout.sfreq,
            layout.ch_names,
            plan.classes,
            members,
            point,
            verdict,
            {},
            (*plan.notes, *notes),
        )

    with threadpool_limits(1):
        report(0.0, "reading")
        gathered = [[gather(part, plan) for part in fold] for fold in folds]
        tracks = []
        for index, fold in enumerate(folds):
            report((index + 1) / (len(folds) + 2), "cross-validating")
            model = fit([part for other, parts in enumerate(gathered) if other != index for part in parts])
            tracks += [make_track(part, decode(part, model), plan.classes) for part in fold]
        model = fit([part for parts in gathered for part in parts])
    report(1.0, "done")
    return replace(model, figures=figures(tracks, plan.classes))
