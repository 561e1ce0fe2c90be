"""`rtbci info`."""

import json
from argparse import Namespace
from collections import Counter

from rtbci.cli.inputs import read_input


def run(arguments: Namespace) -> None:
    recording = read_input(arguments.file, arguments)
    facts = {
        "sfreq": recording.sfreq,
        "channels": recording.ch_names,
        "n_samples": recording.n_samples,
        "events": dict(sorted(Counter(event.label for event in recording.events).items())),
    }
    print(
        json.dumps(facts) if arguments.json else "\n".join(f"{key}: {value}" for key, value in facts.items())
    )
