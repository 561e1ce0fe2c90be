"""`rtbci demo`."""

import logging
from argparse import Namespace
from contextlib import closing

from rtbci.cli.demo_view import TerminalView
from rtbci.cli.headless import run_headless
from rtbci.cli.terminal import progress_bar
from rtbci.cli.window import run_window
from rtbci.dashboard.launch import Display, NoWindow, Opening
from rtbci.decoding.model import Model
from rtbci.lab.demo import demo_model
from rtbci.lab.engine import Engine
from rtbci.live.session import Session
from rtbci.signals.files import check_writable
from rtbci.signals.lsl import now
from rtbci.signals.stream import SIMULATED
from rtbci.sources.opening import open_source

log = logging.getLogger(__name__)


def run(arguments: Namespace) -> int:
    if arguments.screenshot:
        check_writable(arguments.screenshot)
    display = _find_display(arguments)
    if display is None:
        return _in_terminal(arguments.duration)
    with display, closing(Engine()) as engine:
        engine.use_model(_calibrate(), "demo")
        engine.connect("sim")
        engine.arm(now())
        log.info("%s", SIMULATED)
        if not arguments.screenshot:
            return run_window(display, engine, Opening("Drive"), arguments.duration)
        log.info("Driving for a while, to take a picture for %s.", arguments.screenshot)
        opening = Opening("Drive", screenshot=arguments.screenshot, screenshot_after=arguments.duration)
        return run_window(display, engine, opening)


def _find_display(arguments: Namespace) -> Display | None:
    if not arguments.headless:
        try:
            return Display()
        except NoWindow as error:
            if not arguments.screenshot:
                log.warning("%s Showing the demo in the terminal.", error)
    return Display(offscreen=True) if arguments.screenshot else None


def _calibrate() -> Model:
    with progress_bar("Calibrating on the simulated person") as report:
        return demo_model(report)


def _in_terminal(duration: float | None) -> int:
    model = _calibrate()
    session = Session(open_source("sim"), model, ["lsl"])
    session.arm()
    log.info("%s Ctrl-C ends the demo.", SIMULATED)
    status = run_headless(session, duration, show=TerminalView())
    print()
    return status
