"""`rtbci run`."""

import logging
from argparse import Namespace
from contextlib import closing
from dataclasses import replace

from rtbci.cli.headless import run_headless
from rtbci.cli.models import read_model
from rtbci.control.gate import LONGEST_MOVEMENT
from rtbci.decoding.model import Model
from rtbci.lab.history import standing_verdict
from rtbci.lab.people import add_person, find_person
from rtbci.lab.seat import check_owner
from rtbci.live.session import Session
from rtbci.live.switchboard import Policy
from rtbci.signals.errors import RtbciError
from rtbci.signals.lsl import now
from rtbci.signals.provenance import check_code
from rtbci.sources.opening import open_source

log = logging.getLogger(__name__)


def run(arguments: Namespace) -> int:
    model, outputs = read_model(arguments), arguments.output or ["lsl"]
    code = check_code(arguments.person) if arguments.person else ""
    check_owner(model, arguments.model.name, code)
    if not arguments.headless:
        return _in_window(arguments, model, outputs)
    if code:
        model = replace(
            model, verdict=standing_verdict(find_person(arguments.folder.expanduser(), code), model)
        )
    policy = Policy(arguments.latch, arguments.longest_movement or LONGEST_MOVEMENT)
    source = open_source(arguments.source, model.ch_names)
    session = Session(source, model, outputs, arguments.network, policy)
    log.info("%s", model.verdict)
    if arguments.arm:
        session.arm(arguments.allow_unfit)
    else:
        log.info("Disarmed: every command is stop. Pass --arm to allow movement.")
    return run_headless(session, arguments.duration, arguments.record, person=code)


def _in_window(arguments: Namespace, model: Model, outputs: list[str]) -> int:
    from rtbci.cli.window import require_display, run_window
    from rtbci.dashboard.opening import Opening
    from rtbci.lab.engine import Engine

    longest = arguments.longest_movement or LONGEST_MOVEMENT
    display = require_display(arguments.network, "Pass --headless to run without one.")
    with display, closing(Engine(arguments.network, longest)) as engine:
        engine.seat.take(
            add_person(arguments.folder.expanduser(), arguments.person) if arguments.person else None
        )
        engine.use_model(model, arguments.model.name)
        engine.connect(arguments.source, outputs, strict=True)
        log.info("%s", engine.seat.needed_model().verdict)
        if arguments.arm:
            engine.arm(now())
            try:
                engine.arm_hardware(now(), arguments.allow_unfit, unchecked=arguments.allow_unfit)
            except RtbciError as error:
                log.warning("Only the practice course is armed. %s", error)
        if arguments.record:
            engine.record(arguments.record)
        return run_window(display, engine, Opening("Drive"), arguments.duration)
