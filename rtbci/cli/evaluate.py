"""`rtbci evaluate`."""

import json
import logging
import signal
from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path

from rtbci.cli.inputs import read_input
from rtbci.cli.terminal import progress_bar
from rtbci.decoding.model_file import load_model
from rtbci.decoding.recipe import DEFAULT_RECIPE, load_recipe
from rtbci.signals.errors import RtbciError
from rtbci.signals.files import check_writable
from rtbci.training.evaluation import Evaluation, cross_validate, evaluate_model
from rtbci.training.pairs import rank_pairs
from rtbci.training.tables import class_table, format_table, further_figures, headline_table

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
    if arguments.report:
        _check_report(arguments.report, [*arguments.files, *filter(None, [arguments.model])])
    model = arguments.model and load_model(arguments.model)
    names = dict.fromkeys(arguments.recipe or ([] if model else [DEFAULT_RECIPE]))
    recipes = [load_recipe(name) for name in names]
    recordings = [read_input(path, arguments) for path in arguments.files]
    evaluations = []
    if model:
        with progress_bar(f"Testing {arguments.model.name}") as report:
            evaluations.append(evaluate_model(recordings, model, arguments.model.name, report))
    if recipes:
        with progress_bar("Cross-validating") as report:
            measure = rank_pairs if arguments.pairs else cross_validate
            evaluations += measure(recordings, recipes, arguments.false_per_minute, report)
    for note in dict.fromkeys(note for evaluation in evaluations for note in evaluation.notes):
        log.warning("%s", note)
    if arguments.json:
        print(json.dumps({"format": FORMAT, "results": [one.to_table() for one in evaluations]}))
    else:
        print(_as_text(evaluations, details=not arguments.pairs))
    if arguments.report:
        from rtbci.training.report import write_report

        write_report(arguments.report, recordings, evaluations)
        log.info("Wrote %s", arguments.report)


def _check_report(report: Path, inputs: Sequence[Path]) -> None:
    """`--report *.edf`, with the report's name forgotten, must not cost a recording."""
    check_writable(report)
    other_kind = report.is_file() and report.suffix.lower() not in (".html", ".htm")
    if other_kind or report.resolve() in [path.resolve() for path in inputs]:
        raise RtbciError(f"The report would overwrite {report}. Give it a name that ends in .html.")


def _as_text(evaluations: Sequence[Evaluation], details: bool) -> str:
    parts = [format_table(headline_table({one.name: one.figures for one in evaluations}))]
    for one in evaluations if details else []:
        parts += [
            f"{one.name}: {one.method}\n{further_figures(one.figures)}",
            format_table(class_table(one.figures)),
        ]
    return "\n\n".join(parts)
