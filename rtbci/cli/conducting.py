"""What `calibrate`, `check` and `practice` share: one run with a person, in a window or a terminal."""

import logging
import math
from argparse import Namespace
from collections.abc import Callable
from contextlib import ExitStack, closing
from pathlib import Path

from rtbci.cli.models import read_model
from rtbci.cli.terminal import interruption
from rtbci.cli.window import run_window
from rtbci.dashboard.launch import Display, NoWindow
from rtbci.dashboard.opening import Opening
from rtbci.lab.engine import Engine
from rtbci.lab.people import Person, add_person
from rtbci.lab.run import RunState
from rtbci.lab.schedule import BREAK, FIXATION, PAUSE
from rtbci.signals.commands import STOP
from rtbci.signals.errors import RtbciError
from rtbci.signals.lsl import now

log = logging.getLogger(__name__)

_TICK, _JOB_TICK = 0.005, 0.1
_SIGNS = {
    FIXATION: "+",
    "left": "<<< LEFT",
    "right": "RIGHT >>>",
    "forward": "^ FORWARD ^",
    STOP: "( RELAX )",
}


def conduct(arguments: Namespace, kind: str, start: Callable[[Engine, Path], None]) -> Engine:
    """Returns the engine, closed, once the run and what follows from it are over."""
    if not (arguments.output or arguments.person):
        raise RtbciError("Say where the recording goes: give -o FILE.xdf, or --person CODE for their folder.")
    person = add_person(arguments.folder.expanduser(), arguments.person) if arguments.person else None
    with ExitStack() as stack:
        engine = stack.enter_context(closing(Engine(arguments.network)))
        engine.seat.take(person)
        if "model" in arguments:
            _open_model(arguments, engine, person)
        display = None
        try:
            display = None if arguments.headless else stack.enter_context(Display(arguments.network))
        except NoWindow as error:
            log.warning("%s Showing the cues in the terminal.", error)
        engine.runs.asks = display is not None
        engine.connect(arguments.source, outputs=(), strict=True)
        start(engine, person.new_file(f"{kind}.xdf") if person and not arguments.output else arguments.output)
        log.info("Ctrl-C ends the run, and keeps what was recorded.")
        if display:
            opening = Opening("Practise" if "model" in arguments else "Calibrate", arguments.screen)
            run_window(display, engine, opening, arguments.duration, lambda: _over(engine))
        else:
            follow(engine, arguments.duration)
    return engine


def follow(engine: Engine, duration: float | None = None) -> None:
    """Give the cues in the terminal, until the engine has nothing left to do."""
    deadline, shown, answer = now() + (duration or math.inf), None, None
    with interruption() as interrupted:
        while not interrupted.wait(_TICK) and now() < deadline and not _over(engine):
            engine.tick()
            if (state := engine.status.run) is None:
                # What is left is a job, which needs the processor and not the amplifier.
                engine.disconnect()
                interrupted.wait(_JOB_TICK)
                continue
            if state.number != shown:
                print(_line(state), flush=True)
                engine.runs.shown(shown := state.number, now())
            if state.feedback and (state.feedback.offer, state.feedback.command) != answer:
                answer = offer, command = state.feedback.offer, state.feedback.command
                print(f"    decoded: {command}" + f", on offer: {offer}" * bool(offer), flush=True)


def _over(engine: Engine) -> bool:
    return engine.runs.current is None and engine.workshop.state is None


def _open_model(arguments: Namespace, engine: Engine, person: Person | None) -> None:
    arguments.model = arguments.model or (person and person.newest_model())
    if arguments.model is None:
        raise RtbciError("There is no model. Give --model, or the --person who has one in their folder.")
    engine.use_model(read_model(arguments), arguments.model.name)


def _line(state: RunState) -> str:
    step = state.step
    if step.label == PAUSE:
        return ""
    words = f"{step.words}: {state.step_left:.0f} s" if step.label == BREAK else step.words
    place = f"run {step.run}/{state.schedule.runs}" if state.schedule else f"{state.share:4.0%}"
    return f"{place}  {_SIGNS.get(step.label, ''):^13}  {words}".rstrip()
