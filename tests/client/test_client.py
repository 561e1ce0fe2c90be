import subprocess
import sys
from contextlib import closing

import pytest

from rtbci import RtbciError
from rtbci.client import commands, messages
from tests.ports import free_port
from tests.receiving import comes, free_address, opened, repeating


@pytest.mark.parametrize("kind", ["ws", "lsl"])
def test_a_message_carries_the_offer_and_names_its_sender(kind):
    address, about = free_address(kind), {"sender": "a1", "simulated": True}
    with opened(address, **about) as output, closing(messages(address)) as stream:
        told = ((m["command"], m["offer"], m["sender"], m["simulated"]) for m in stream)
        for offer in ("left", None):
            with repeating(output, "left", offer=offer, **about):
                assert comes(("left", offer, "a1", True), told)


def test_the_token_is_passed_on_and_a_wrong_one_is_an_error():
    port = free_port()
    with opened(f"ws:{port},token=a+b&c/ü") as output, repeating(output, "left"):
        with closing(commands(f"ws://127.0.0.1:{port},token=a+b&c/ü")) as stream:
            assert comes("left", stream)
        with pytest.raises(RtbciError, match="token") as refusal:
            comes("left", commands(f"ws:{port},token=guess"))
    assert "guess" not in str(refusal.value)


def test_a_stream_of_numbers_is_an_error():
    address = free_address("lsl")
    with opened(address), pytest.raises(RtbciError, match="not commands"):
        comes("left", commands(f"{address}-probabilities"))


def test_it_imports_nothing_heavy():
    program = f"import sys, rtbci.client as c; next(c.commands('ws:{free_port()}')); print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", program], text=True).split())
    assert "websockets" in loaded and not loaded & {"numpy", "scipy", "pylsl", "PySide6", "mne", "torch"}
