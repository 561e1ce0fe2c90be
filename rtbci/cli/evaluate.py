"""`rtbci evaluate`."""

import json
import logging
import signal
from argparse import Namespace
from collections.abc import Sequence

from rtbci.cli.inputs import check_report, read_inputs, tell_of_unused
from rtbci.cli.models import read_model
from rtbci.cli.terminal import progress_bar
from rtbci.decoding.recipe import DEFAULT_RECIPE, load_recipe
from rtbci.driving.command_test import ESTIMATE
from rtbci.recordings.selection import check_electrodes, leave_out
from rtbci.signals.errors import RtbciError
from rtbci.training.evaluation import Evaluation, cross_validate, evaluate_model
from rtbci.training.goal import Goal
from rtbci.training.pairs import rank_pairs
from rtbci.training.tables import class_table, command_table, format_table, further_figures, headline_table

FORMAT = 1

log = logging.getLogger(__name__)


def run(arguments: Namespace) -> None:
    # Being terminated must unwind as Ctrl-C does, or the workers' copy of the EEG would stay on the disk.
    before = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        _evaluate(arguments)
    finally:
        signal.signal(signal.SIGTERM, before)


def _evaluate(arguments: Namespace) -> None:
    if arguments.pairs and arguments.model:
        raise RtbciError(
            "--pairs trains a model for each pair of tasks, so it cannot test --model. Drop one."
        )
    if arguments.pairs and arguments.scheme not in (None, "direct"):
        raise RtbciError("--pairs ranks tasks by how well they can be told apart, so it has no --scheme.")
    if arguments.scheme and arguments.model and not arguments.recipe:
        raise RtbciError("A model keeps the scheme that it was trained with. Drop --scheme or --model.")
    if arguments.report:
        check_report(arguments.report, [*arguments.files, *filter(None, [arguments.model])])
    model = arguments.model and read_model(arguments)
    names = dict.fromkeys(arguments.recipe or ([] if model else [DEFAULT_RECIPE]))
    recipes = [load_recipe(name) for name in names]
    recordings = read_inputs(arguments.files, arguments, model.ch_names if model else ())
    if not arguments.pairs:
        tell_of_unused(recordings)
    if not model:
        check_electrodes(arguments.without, [name for one in recordings for name in one.ch_names])
    evaluations = []
    if model:
        with progress_bar(f"Testing {arguments.model.name}") as report:
            evaluations.append(
                evaluate_model(recordings, model, arguments.model.name, report, arguments.orders, None)
            )
    if recipes:
        with progress_bar("Cross-validating") as report:
            study = (leave_out(recordings, arguments.without), recipes, arguments.false_per_minute, report)
            if arguments.pairs:
                evaluations += rank_pairs(*study, wrong_share=arguments.wrong_share)
            else:
                scheme, wrong = arguments.scheme or Goal.scheme, arguments.wrong_share
                evaluations += cross_validate(
                    *study, scheme=scheme, wrong_share=wrong, orders=arguments.orders
                )
    for note in dict.fromkeys(note for evaluation in evaluations for note in evaluation.notes):
        log.warning("%s", note)
    if arguments.json:
        print(json.dumps({"format": FORMAT, "results": [one.to_table() for one in evaluations]}))
    else:
        print(_as_text(evaluations, details=not arguments.pairs))
    if arguments.report:
        from rtbci.training.report.page import write_report

        write_report(arguments.report, recordings, evaluations)
        log.info("Wrote %s", arguments.report)


def _as_text(evaluations: Sequence[Evaluation], details: bool) -> str:
    results = {one.name: one.figures for one in evaluations}
    parts = [format_table(headline_table(results))]
    if commands := command_table(results):
        parts += [format_table(commands), ESTIMATE]
    for one in evaluations if details else []:
        parts += [
            f"{one.name}: {one.method}\n{further_figures(one.figures)}",
            format_table(class_table(one.figures)),
        ]
        parts += [str(one.verdict)] if one.verdict else []
    return "\n\n".join(parts)
