"""`rtbci devices`."""

import textwrap
from argparse import Namespace

from rtbci.sources.brainflow import boards
from rtbci.sources.lsl import list_streams


def run(arguments: Namespace) -> None:
    streams = list_streams()
    print("LSL streams:" if streams else "LSL streams: none (--network looks beyond this machine)")
    for stream in streams:
        shape = f"{stream.channel_count()} at {stream.nominal_srate():g} Hz"
        print(f"  lsl:{stream.name()}  {stream.type()}, {shape}")
    print("BrainFlow boards (brainflow:NAME):")
    print(textwrap.fill(", ".join(boards()), 100, initial_indent="  ", subsequent_indent="  "))
