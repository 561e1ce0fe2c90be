"""`rtbci demo`."""

import logging
import time
from argparse import Namespace
from collections.abc import Callable
from contextlib import closing, suppress
from functools import partial
from typing import TypeVar

from rtbci.cli.demo_view import TerminalView
from rtbci.cli.headless import run_headless
from rtbci.cli.terminal import progress_bar
from rtbci.cli.window import run_window
from rtbci.dashboard.launch import Display, NoWindow
from rtbci.dashboard.opening import Opening
from rtbci.decoding.model import Model
from rtbci.lab.demo import SOURCE, demo_model, drive_when_calibrated, keep, kept_model
from rtbci.lab.engine import Engine
from rtbci.live.session import Session
from rtbci.outputs.claims import NameInUse
from rtbci.signals import lsl
from rtbci.signals.files import check_writable
from rtbci.signals.stream import SIMULATED
from rtbci.sources.lsl_search import text
from rtbci.sources.opening import open_source

log = logging.getLogger(__name__)

Started = TypeVar("Started")

_SPARE_NAME = "rtbci-demo"


class _NameSearch:
    """Looks for LSL streams while the demo gets ready."""

    def __init__(self) -> None:
        self._resolver = lsl.library().ContinuousResolver()
        self._complete = time.monotonic() + lsl.SEARCH

    def taken(self) -> set[str]:
        """Ends the search."""
        time.sleep(max(0.0, self._complete - time.monotonic()))
        found, self._resolver = self._resolver.results(), None
        return {text(stream.name) for stream in found}


def run(arguments: Namespace) -> int:
    if arguments.screenshot:
        check_writable(arguments.screenshot)
    names = _NameSearch()
    display = _find_display(arguments)
    if display is None:
        return _in_terminal(arguments.duration, names)
    with display, closing(Engine()) as engine:
        if model := kept_model() or (arguments.screenshot and _calibrate()):
            _drive(engine, names, model)
        else:
            drive_when_calibrated(engine, partial(_drive, engine, names))
        log.info("%s", SIMULATED)
        if not arguments.screenshot:
            return run_window(display, engine, Opening("Drive"), arguments.duration)
        log.info("Driving for a while, to take a picture for %s.", arguments.screenshot)
        opening = Opening("Drive", screenshot=arguments.screenshot, screenshot_after=arguments.duration)
        return run_window(display, engine, opening)


def _drive(engine: Engine, names: _NameSearch, model: Model) -> None:
    engine.use_model(model, "demo", known=True)
    _under_a_free_name(lambda outputs: engine.connect(SOURCE, outputs), names.taken())
    engine.arm(lsl.now())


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
        return keep(demo_model(report))


def _under_a_free_name(start: Callable[[list[str]], Started], taken: set[str]) -> Started:
    """The receivers of a run that has the usual name must never hear the demo."""
    if lsl.COMMAND_STREAM not in taken:
        with suppress(NameInUse):
            return start(["lsl"])
    log.warning("Another sender has the LSL name %r, and keeps its receivers.", lsl.COMMAND_STREAM)
    if _SPARE_NAME not in taken:
        with suppress(NameInUse):
            started = start([f"lsl:{_SPARE_NAME}"])
            log.warning("Watch the demo with 'rtbci listen lsl:%s'.", _SPARE_NAME)
            return started
    log.warning("The name %r is in use too, so this demo sends no commands.", _SPARE_NAME)
    return start([])


def _in_terminal(duration: float | None, names: _NameSearch) -> int:
    model, source = kept_model() or _calibrate(), open_source(SOURCE)
    session = _under_a_free_name(lambda outputs: Session(source, model, outputs), names.taken())
    session.arm()
    log.info("%s Ctrl-C ends the demo.", SIMULATED)
    status = run_headless(session, duration, show=TerminalView())
    print()
    return status
