"""`rtbci calibrate`."""

import logging
from argparse import Namespace
from dataclasses import fields, replace
from pathlib import Path

from rtbci.cli.conducting import conduct
from rtbci.lab.engine import Engine
from rtbci.lab.schedule import Schedule
from rtbci.lab.tasks import one_task

log = logging.getLogger(__name__)


def run(arguments: Namespace) -> int:
    schedule = Schedule(**{field.name: getattr(arguments, field.name) for field in fields(Schedule)})
    if arguments.task:
        schedule = replace(schedule, **one_task(arguments.task))

    def start(engine: Engine, path: Path) -> None:
        if arguments.resume:
            engine.runs.resume(arguments.resume, path, schedule)
        else:
            engine.runs.calibrate(schedule, path)
            log.info("%d trials.", schedule.n_trials)

    engine = conduct(arguments, "tasks" if schedule.tasks else "calibration", start)
    outcome = engine.runs.outcome
    if outcome and (best := next(iter(outcome.note.ranking), None)):
        print(f"The best task is {best}. Calibrate it with --task {best}.")
    elif outcome and not outcome.note.finished:
        log.info("--resume %s records the rest.", outcome.path)
    return int(engine.incomplete)
