from collections import deque
from types import SimpleNamespace

from rtbci.control.scanning import Scanner, Scanning
from rtbci.lab import course_drive
from rtbci.live.events import Issued
from rtbci.signals.commands import Command, Decision
from rtbci.sources.opening import open_source

HOP = 1 / 16


def test_under_scanning_the_pilot_answers_the_offers_and_reaches_the_goal(monkeypatch):
    """The scanner gets the score of a perfect switch, which lags the intention by a second."""
    scanning = Scanning(("forward",), 0.0, 1.0, reference=1.5, needed=0.8, leave=1.0, delay=0.8, dwell=2.4)
    scanner, source = Scanner(scanning, HOP), open_source("sim")
    clock, listeners, scores = [0.0], [], deque([0.0] * 16)
    monkeypatch.setattr(course_drive, "now", lambda: clock[0])
    session = SimpleNamespace(source=source, model=scanning, hold=None, subscribe=listeners.append, mark=id)
    drive = course_drive.CourseDrive(session)
    while not (state := drive.advance(clock[0])).chair.arrived:
        assert clock[0] < 300 and source.intention in ("stop", "forward")
        clock[0] += HOP
        scores.append(4.0 * (source.intention == "forward") + 0.8 * (-1) ** round(clock[0] / HOP))
        decision = Decision(0, 0.0, *scanner.update(scores.popleft()), offer=scanner.offer)
        listeners[0](Issued(Command.of(decision, 0, clock[0]), decision))
    assert state.chair.collisions == 0
