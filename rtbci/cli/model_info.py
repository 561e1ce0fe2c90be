"""`rtbci info MODEL`."""

import json
import logging
from argparse import Namespace

from rtbci.cli.inputs import check_report, printable
from rtbci.decoding.model_file import load_model
from rtbci.training.describing import model_facts, model_rows
from rtbci.training.tables import format_figures

log = logging.getLogger(__name__)


def describe(arguments: Namespace) -> None:
    if arguments.report:
        check_report(arguments.report, [arguments.file])
    model = load_model(arguments.file)
    if arguments.json:
        print(json.dumps({"file": arguments.file.name, "format": "rtbci model", **model_facts(model)}))
    else:
        rows = [("File", f"{arguments.file.name} (rtbci model)"), *model_rows(model)]
        lines = [f"{label:<12}{text}" for label, text in rows]
        text = [format_figures(model.recipe.name, model.figures), *model.notes, "", str(model.verdict)]
        print(*map(printable, [*lines, "", *"\n".join(text).split("\n")]), sep="\n")
    if arguments.report:
        from rtbci.training.report.page import write_model_report

        write_model_report(arguments.report, model)
        log.info("Wrote %s", arguments.report)
