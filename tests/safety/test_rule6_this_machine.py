"""Rule 6: servers and LSL discovery stay on this machine, and no subscriber can arm or move anything."""

import configparser
import os
import subprocess
import sys

import psutil
import pytest

from rtbci import RtbciError
from rtbci.outputs.websocket import _interface
from tests.ports import free_port
from tests.receiving import opened, status, subscriber
from tests.support import wait_for


@pytest.fixture
def port():
    return free_port()


def test_a_subscriber_can_stop_and_do_nothing_else(port, caplog):
    stops = []
    with opened(f"ws:{port}", emergency_stop=lambda: stops.append(1)), subscriber(port) as client:
        for message in ('{"command": "left"}', '{"command": "arm"}', '["stop"]', b"\xff", "[" * 1000):
            client.send(message)
        client.send('{"command": "stop"}')
        wait_for(lambda: stops)
    assert len(stops) == 1 and caplog.text.count("Ignored") == 1


def test_pages_need_their_origin_allowed(port, caplog):
    pages = ("http://localhost:8000", "null", "https://example.org")
    with opened(f"ws:{port}"):
        assert [status(port, origin=page) for page in pages] == [403, 403, 403]
    with opened(f"ws:{port},origin=http://localhost:8000/+null"):
        assert [status(port, origin=page) for page in pages] == [101, 101, 403]
    assert "'https://example.org'" in caplog.text


def test_an_esp32_is_let_in_by_its_origin(port):
    esp32 = {"origin": "file://", "subprotocols": ["arduino"]}
    with opened(f"ws:{port},origin=null"):
        assert status(port, **esp32) == 403
    with opened(f"ws:{port},origin=file://"):
        assert [status(port, **esp32), status(port, origin="null")] == [101, 403]


def test_a_token_is_demanded_if_there_is_one(port):
    with opened(f"ws:{port},token=sesame"):
        queries = ("", "?token=", "?token=sesam", "?token=%ff", "?token=sesame")
        assert [status(port, query) for query in queries] == [401, 401, 401, 401, 101]


@pytest.mark.parametrize("network", [False, True])
def test_without_a_token_it_listens_on_loopback_only(port, network):
    with opened(f"ws:{port}", network):
        listening = [c.laddr.ip for c in psutil.Process().net_connections() if c.laddr.port == port]
    assert listening == ["127.0.0.1"]


def test_beyond_loopback_takes_the_flag_and_a_token():
    assert _interface(None, network=False, token="sesame") == "127.0.0.1"
    assert _interface(None, network=True, token="sesame") == "0.0.0.0"
    for network, token in ((True, None), (False, "sesame")):
        with pytest.raises(RtbciError, match="--network and ',token="):
            _interface("0.0.0.0", network, token)


@pytest.mark.parametrize(("network", "own"), [(False, False), (True, False), (False, True)])
def test_lsl_is_kept_to_this_machine_unless_the_user_says_otherwise(tmp_path, network, own):
    # Only what liblsl is told is looked at: no stream is opened or sought, so nothing is sent.
    program = (
        "import pylsl; pylsl.set_config_content = print\n"
        f"from rtbci.signals import lsl; lsl.library({network})"
    )
    env = os.environ | {"HOME": str(tmp_path)} | ({} if own else {"LSLAPICFG": ""})
    told = configparser.ConfigParser()
    told.read_string(subprocess.check_output([sys.executable, "-c", program], env=env, text=True))
    if network or own:
        assert told.sections() == ([] if own else ["log"])
    else:
        assert (told["multicast"]["ResolveScope"], told["multicast"]["ListenAddress"]) == (
            "machine",
            "127.0.0.1",
        )
