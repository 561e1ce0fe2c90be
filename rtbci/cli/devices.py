"""`rtbci devices`."""

import textwrap
from argparse import Namespace

from rtbci.sources.catalogue import Offer, board_offers, offers_among, profile_offers
from rtbci.sources.lsl_search import is_sampled, list_streams, text


def run(arguments: Namespace) -> None:
    streams = list_streams()
    offers = offers_among(streams)
    hint = "" if arguments.network else " (--network looks beyond this machine)"
    print("LSL streams, as you would give them to --source:" if offers else f"LSL streams of EEG: none{hint}")
    _table(offers)
    if others := [stream for stream in streams if not is_sampled(stream)]:
        print("\nLSL streams of markers and other events:")
        _table([Offer(text(stream.name), text(stream.type)) for stream in others])
    if ports := _serial_ports():
        print("\nSerial ports, for ',serial_port=' or '--output serial:':")
        _table(ports)
    print("\nAmplifier profiles:")
    _table(profile_offers())
    print("\nBrainFlow boards, as brainflow:NAME:")
    names = ", ".join(offer.address.removeprefix("brainflow:") for offer in board_offers())
    print(textwrap.fill(f"{names}, playback", 100, initial_indent="  ", subsequent_indent="  "))


def _serial_ports() -> list[Offer]:
    try:
        from serial.tools.list_ports import comports
    except (ImportError, AttributeError):  # pyserial cannot list them on every system, such as Wine
        return []
    return [Offer(port.device, port.description) for port in sorted(comports())]


def _table(offers: list[Offer]) -> None:
    width = max((len(offer.address) for offer in offers), default=0)
    for offer in offers:
        needs = f"; add {''.join(f',{key}=...' for key in offer.needs)}" if offer.needs else ""
        line = f"  {offer.address:{width}}  {offer.description}{needs}"
        # Anyone in reach can name a stream, and control characters would steer the terminal.
        print("".join(character if character.isprintable() else "?" for character in line))
