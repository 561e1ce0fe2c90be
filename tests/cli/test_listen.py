import json
import signal
import subprocess

import pytest

from tests.ports import free_port
from tests.receiving import command, opened, repeating
from tests.support import call, rtbci_process


def test_it_prints_the_messages_and_then_a_stop_of_its_own():
    address = f"ws:{free_port()}"
    with rtbci_process("listen", address, stdout=subprocess.PIPE) as process:
        printed = map(json.loads, process.stdout)
        with opened(address) as output, repeating(output, "left"):
            heard = next(m for m in printed if m["command"] == "left")
            assert heard == json.loads(command("left", time=heard["time"]).to_json())
        assert next(m for m in printed if m["time"] is None)["reason"] == "stale"
        process.send_signal(signal.SIGINT)
        assert process.wait(30) == 0


def test_without_a_sender_it_says_stop_once_until_its_time_is_up(capsys, monkeypatch):
    monkeypatch.setattr("rtbci.cli.listen._PATIENCE", 0.1)
    status, out, err = call(capsys, "listen", f"ws:{free_port()}", "--duration", 0.6)
    assert (status, json.loads(out)["command"], err.count("No commands")) == (0, "stop", 1)


@pytest.mark.parametrize("address", ["udp:5005", "ws", "ws:eighty", "ws:99999", "ws:80,tokn=a", "lsl,a=b"])
def test_a_wrong_address_is_one_message(capsys, address):
    status, out, err = call(capsys, "listen", address)
    assert (status, out, err.count("\n")) == (2, "", 1)
