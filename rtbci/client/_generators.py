"""The two generators that a controller reads."""

from collections.abc import Generator
from contextlib import closing
from typing import Any

from rtbci.client._links import choose_link
from rtbci.client._receiver import receive


def commands(address: str = "lsl", *, network: bool = False) -> Generator[str, None, None]:
    """Yield `left`, `right`, `forward` or `stop`, at least four times a second and without end.

    It yields stop by itself when a command expires or the sender has gone, and connects whenever a sender
    is there. A slow loop skips commands rather than get old ones, and a late command is stop. A new sender
    is logged and obeyed only from neutral; a simulated one after a real one, never. `network` lets LSL
    look beyond this machine. A wrong address, a refused token or two senders of one name
    raise `rtbci.RtbciError`.
    """
    with closing(messages(address, network=network)) as stream:
        for message in stream:
            yield message["command"]


def messages(address: str = "lsl", *, network: bool = False) -> Generator[dict[str, Any], None, None]:
    """As `commands`, but yield whole messages. What LSL does not carry is None.

    A stop of the client's own has the reason `stale`, and None for `seq` and `time`.
    """
    return receive(choose_link(address, network))
