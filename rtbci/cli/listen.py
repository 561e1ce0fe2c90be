"""`rtbci listen`."""

import json
import logging
import math
import time
from argparse import Namespace
from contextlib import closing

from rtbci.cli.terminal import interruption
from rtbci.client._generators import messages

log = logging.getLogger(__name__)

_PATIENCE = 2.0


def run(arguments: Namespace) -> None:
    """Print each message as a line of JSON. Of the client's own stops, only the first of a row is printed."""
    heard = start = time.monotonic()
    silent = said = False
    stream = messages(arguments.address, network=arguments.network)
    with interruption() as interrupted, closing(stream):
        for message in stream:
            present = time.monotonic()
            own = message["time"] is None and message["reason"] == "stale"
            if not (own and silent):
                print(json.dumps(message), flush=True)
            silent = own
            if not own:
                heard, said = present, False
            elif present - heard > _PATIENCE and not said:
                log.info("No commands are coming. Waiting for 'rtbci run' with a matching --output.")
                said = True
            if interrupted.is_set() or present - start >= (arguments.duration or math.inf):
                return
