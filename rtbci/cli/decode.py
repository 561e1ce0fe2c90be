"""`rtbci decode`."""

from argparse import Namespace

from rtbci.cli.inputs import read_input
from rtbci.cli.models import read_model
from rtbci.decoding.decoder import decode
from rtbci.signals.commands import Command


def run(arguments: Namespace) -> None:
    model = read_model(arguments)
    recording = read_input(arguments.file, arguments, model.ch_names)
    for seq, decision in enumerate(decode(recording, model)):
        print(Command.of(decision, seq, decision.time).to_json())
