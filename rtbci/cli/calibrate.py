"""`rtbci calibrate`."""

import logging
import math
from argparse import Namespace
from contextlib import ExitStack, closing
from dataclasses import fields

from rtbci.cli.terminal import interruption
from rtbci.cli.window import run_window
from rtbci.dashboard.launch import Display, NoWindow
from rtbci.dashboard.opening import Opening
from rtbci.lab.cued_run import CalibrationState
from rtbci.lab.engine import Engine
from rtbci.lab.schedule import BREAK, FIXATION, PAUSE, Schedule
from rtbci.signals.lsl import now

log = logging.getLogger(__name__)

_TICK = 0.005
_SIGNS = {
    FIXATION: "+",
    "left": "<<< LEFT",
    "right": "RIGHT >>>",
    "forward": "^ FORWARD ^",
    "stop": "( RELAX )",
}


def run(arguments: Namespace) -> int:
    protocol = Schedule(**{field.name: getattr(arguments, field.name) for field in fields(Schedule)})
    with ExitStack() as stack:
        display = None
        try:
            display = None if arguments.headless else stack.enter_context(Display(arguments.network))
        except NoWindow as error:
            log.warning("%s Showing the cues in the terminal.", error)
        engine = stack.enter_context(closing(Engine(arguments.network)))
        engine.connect(arguments.source, outputs=())
        engine.calibrate(protocol, arguments.output)
        log.info("%d trials. Ctrl-C ends the calibration, and keeps what was recorded.", protocol.n_trials)
        if display:
            opening = Opening("Calibrate", arguments.screen)
            run_window(display, engine, opening, arguments.duration, lambda: bool(engine.status.calibrations))
        else:
            _cue_in_terminal(engine, arguments.duration)
    return int(engine.incomplete)


def _cue_in_terminal(engine: Engine, duration: float | None) -> None:
    deadline, shown = now() + (duration or math.inf), None
    with interruption() as interrupted:
        while not interrupted.wait(_TICK) and now() < deadline:
            engine.tick()
            state = engine.status.calibration
            if state is None:
                return
            if state.number != shown:
                print(_line(state), flush=True)
                engine.cue_shown(shown := state.number, now())


def _line(state: CalibrationState) -> str:
    step = state.step
    if step.label == PAUSE:
        return ""
    words = f"{step.words}: {state.step_left:.0f} s" if step.label == BREAK else step.words
    return f"run {step.run}/{state.protocol.runs}  {_SIGNS.get(step.label, ''):^13}  {words}".rstrip()
