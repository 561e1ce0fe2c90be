import json
import socket

import pytest

from tests.receiving import command, opened


@pytest.mark.parametrize("host", ["127.0.0.1:", "localhost:", "//127.0.0.1:", ""])
def test_a_datagram_is_one_message(host):
    with socket.socket(type=socket.SOCK_DGRAM) as receiver:
        receiver.bind(("127.0.0.1", 0))
        receiver.settimeout(30)
        with opened(f"udp:{host}{receiver.getsockname()[1]}") as output:
            output.send(command("left", 412, probabilities={"left": 0.75, "stop": 0.25}))
        assert json.loads(receiver.recv(1024)) == {
            "seq": 412,
            "time": 1.5,
            "command": "left",
            "confidence": 0.9,
            "reason": "decoded",
            "valid_for": 0.25,
            "probabilities": {"left": 0.75, "right": 0.0, "forward": 0.0, "stop": 0.25},
            "offer": None,
            "sender": None,
            "simulated": False,
        }
