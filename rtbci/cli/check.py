"""`rtbci check`."""

from argparse import Namespace
from pathlib import Path

from rtbci.cli.conducting import conduct, follow
from rtbci.decoding.model_file import check_destination
from rtbci.signals.errors import RtbciError


def run(arguments: Namespace) -> int:
    """The status is 1 if the run ended early, or if the rest did not pass."""
    if isinstance(arguments.update, Path):
        check_destination(arguments.update)
    elif arguments.update and not arguments.person:
        raise RtbciError("Say where the updated model goes: give --update MODEL, or --person CODE.")
    if arguments.rest:
        engine = conduct(arguments, "rest", lambda engine, path: engine.runs.rest(path))
    else:
        engine = conduct(arguments, "check", lambda engine, path: engine.runs.check(path))
    seat, today = engine.seat, engine.seat.today
    if today.verdict:
        print(today.verdict)
    elif engine.runs.outcome and engine.runs.outcome.note.summary:
        print(engine.runs.outcome.note.summary)
    if arguments.update and today.check:
        own = seat.person if arguments.update is True else None
        engine.workshop.update_model(own.new_file("model.rtbci") if own else arguments.update)
        follow(engine)
        if seat.today.check is None:
            print(f"\nAfter the update: {seat.needed_model().verdict}")
    return int(engine.incomplete or not today.known)
