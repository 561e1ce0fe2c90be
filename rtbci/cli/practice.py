"""`rtbci practice`, which with `--test` gives the command test."""

from argparse import Namespace
from pathlib import Path

from rtbci.cli.conducting import conduct
from rtbci.lab.engine import Engine
from rtbci.lab.run_note import TITLES
from rtbci.lab.schedule import MOST_ORDERS
from rtbci.signals.settings import require


def run(arguments: Namespace) -> int:
    count = arguments.movements
    require(1 <= count <= MOST_ORDERS, "--movements", f"1 to {MOST_ORDERS}", count)

    def start(engine: Engine, path: Path) -> None:
        (engine.runs.test if arguments.test else engine.runs.practise)(path, count)

    engine = conduct(arguments, "test" if arguments.test else "practice", start)
    if (outcome := engine.runs.outcome) and (note := outcome.note).score:
        eeg = ", on simulated EEG" if note.simulated else ", on replayed EEG" * note.replayed
        print(f"{TITLES[note.kind]}{eeg}: {note.score}.")
    return int(engine.incomplete)
