"""`rtbci demo`."""

import logging
from argparse import Namespace

from rtbci.cli.demo_view import TerminalView
from rtbci.cli.headless import run_headless
from rtbci.cli.terminal import progress_bar
from rtbci.live.demo import demo_model
from rtbci.live.session import Session
from rtbci.sources.opening import open_source

log = logging.getLogger(__name__)


def run(arguments: Namespace) -> int:
    with progress_bar("Calibrating on the simulated person") as report:
        model = demo_model(report)
    session = Session(open_source("sim"), model, ["lsl"])
    session.arm()
    log.info("The EEG is simulated, and says nothing about accuracy on people. Ctrl-C ends the demo.")
    status = run_headless(session, arguments.duration, show=TerminalView())
    print()
    return status
