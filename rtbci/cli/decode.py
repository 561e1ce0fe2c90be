"""`rtbci decode`."""

from argparse import Namespace

from rtbci.cli.inputs import read_input
from rtbci.decoding.decoder import decode
from rtbci.decoding.model_file import load_model
from rtbci.signals.commands import Command


def run(arguments: Namespace) -> None:
    model = load_model(arguments.model)
    for seq, decision in enumerate(decode(read_input(arguments.file, arguments), model)):
        print(Command.of(decision, seq, decision.time).to_json())
