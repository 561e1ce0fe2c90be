"""`rtbci run`."""

import logging
from argparse import Namespace

from rtbci.cli.headless import run_headless
from rtbci.decoding.model_file import load_model
from rtbci.live.session import Session
from rtbci.sources.opening import open_source

log = logging.getLogger(__name__)


def run(arguments: Namespace) -> int:
    model = load_model(arguments.model)
    session = Session(open_source(arguments.source), model, arguments.output or ["lsl"], arguments.network)
    log.info("%s", model.verdict)
    if arguments.arm:
        session.arm(arguments.allow_unfit)
    else:
        log.info("Disarmed: every command is stop. Pass --arm to allow movement.")
    return run_headless(session, arguments.duration, arguments.record)
