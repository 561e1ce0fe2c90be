"""Rule 9: one receiver obeys one sender. The page's proof is in `tests/examples`."""

import queue
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from itertools import islice

import pytest
import serial

import rtbci
from rtbci.client import commands, messages
from rtbci.client._following import Following
from rtbci.outputs import claims
from rtbci.outputs.base import Context
from rtbci.outputs.claims import NameInUse
from rtbci.outputs.worker import open_outputs
from rtbci.signals import lsl
from rtbci.signals.rest import STOPS
from tests.faults.tones import tone_model
from tests.ports import free_port
from tests.receiving import Receiver, comes, command, device, free_address, inlet, opened, repeating, working
from tests.support import StillClock, call, wait_for

NEUTRAL = ["stop"] * STOPS


def workers(*addresses, **context):
    return open_outputs(addresses, Context(False, print, **context))


def stranger(name):
    """A stream of a program that makes no claim, such as the first release."""
    pylsl = lsl.library()
    return pylsl.StreamOutlet(pylsl.StreamInfo(name, "Markers", 1, 0.0, "string", "stranger"))


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("lsl", "lsl:rtbci-commands"),
        ("ws:{port}", "ws:localhost:{port}"),
        ("udp:{port}", "udp:localhost:{port}"),
        ("serial:/dev/absent{port}", "serial:/dev/./absent{port}"),
        ("ros:localhost:{port}", "ros:ws://127.0.0.1:{port},topic=cmd_vel"),
    ],
)
def test_a_name_in_use_is_refused_however_it_is_spelt_and_is_free_afterwards(first, second):
    first, second = f"{first} {second}".format(port=free_port()).split()
    (holder,) = workers(first)
    with pytest.raises(NameInUse, match="in use by another rtbci"):
        workers(second)
    holder.close()
    with pytest.raises(rtbci.RtbciError, match="given twice"):
        workers(first, second)
    workers(second)[0].close()


def test_of_senders_that_start_at_the_same_moment_one_gets_the_name():
    with ThreadPoolExecutor(8) as pool:
        starts = [pool.submit(workers, "lsl:contested") for _ in range(8)]
    assert sum(isinstance(start.exception(), NameInUse) for start in starts) == 7


@pytest.mark.parametrize("way", ["_lock", *["_bind"] * (sys.platform == "linux")])
def test_a_name_is_free_after_kill_9(way):
    key = f"rtbci-test-{free_port()}"
    program = f"from rtbci.outputs import claims; held = claims.{way}({key!r}); print(flush=True); input()"
    with subprocess.Popen(
        [sys.executable, "-c", program], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as holder:
        holder.stdout.readline()
        assert getattr(claims, way)(key) is None
        holder.kill()
    free = getattr(claims, way)(key)
    assert free
    free()


def test_a_run_under_a_name_in_use_exits_with_status_2(tmp_path, capsys):
    rtbci.save_model(tone_model(), tmp_path / "m.rtbci")
    address = free_address("lsl")
    line = ("run", "--source", "sim", "--model", tmp_path / "m.rtbci", "--headless", "--duration", 30)
    with opened(address):
        status, _, err = call(capsys, *line, "--output", address)
    assert status == 2 and err.count(f"{address[4:]!r} is in use") == 1


def test_a_sender_gives_up_an_lsl_name_that_another_program_has(monkeypatch):
    StillClock(monkeypatch, "rtbci.outputs.lsl")
    address, errors = free_address("lsl"), queue.Queue()
    other = stranger(address[4:])
    with working(*workers(address, fail=errors.put)) as worker:
        wait_for(lambda: worker.offer(command("stop")) or worker.state.startswith("failed"))
    assert f"in use by a program on {other.get_info().hostname()}" in str(errors.get_nowait())


def test_a_port_or_a_device_of_another_program_is_refused(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as other, pytest.raises(rtbci.RtbciError, match="in use"):
        workers(f"ws:{other.getsockname()[1]}")
    pytest.importorskip("termios", reason="needs pseudo-terminals")
    path, errors = tmp_path / "tty", queue.Queue()
    with (
        device(path),
        serial.Serial(str(path), exclusive=True),
        working(*workers(f"serial:{path}", fail=errors.put)),
    ):
        assert "in use by another program" in str(errors.get(timeout=30))


def test_the_demo_beside_a_run_takes_another_name(sim_model, monkeypatch, capsys):
    monkeypatch.setattr("rtbci.cli.demo.kept_model", lambda: sim_model)
    with opened("lsl"), closing(Receiver("lsl")) as chair, closing(Receiver("lsl:rtbci-demo")) as watcher:
        with ThreadPoolExecutor(1) as pool:
            heard = pool.submit(watcher.next, simulated=True)
            monkeypatch.setattr("rtbci.cli.headless.wait", lambda *_: heard.result())
            status, _, err = call(capsys, "demo", "--headless")
        assert status == 0 and "rtbci listen lsl:rtbci-demo" in err
        assert all(message.own for message in chair.heard)


def test_the_description_names_the_sender_and_a_stock_inlet_cannot_follow_to_a_simulated_one():
    ids = []
    for sender, simulated in (("a", False), ("b", False), ("c", True)):
        with opened("lsl:described", sender=sender, simulated=simulated):
            stream = inlet("described").info(30)
        said = stream.desc().child_value
        assert (said("sender"), said("simulated")) == (sender, str(simulated).lower())
        ids.append(stream.source_id())
    assert ids[0] == ids[1] != ids[2]


def test_two_streams_of_one_name_are_an_error_to_the_client():
    address = free_address("lsl")
    twins = [stranger(address[4:]) for _ in range(2)]
    with pytest.raises(rtbci.RtbciError, match=f"found {len(twins)}"):
        comes("left", commands(address))


@pytest.mark.parametrize("kind", ["ws", "lsl"])
def test_the_client_tells_of_a_takeover_and_follows_only_from_neutral_and_never_to_a_simulated_sender(
    kind, caplog
):
    address = free_address(kind)
    with closing(messages(address)) as stream:

        def words(sender):
            return (message["command"] for message in stream if message["sender"] == sender)

        with opened(address, sender="a") as output, repeating(output, "left", sender="a"):
            assert comes("left", words("a"))
        with opened(address, sender="b") as output:
            with repeating(output, "forward", neutral=False, sender="b"):
                assert set(islice(words("b"), 4)) == {"stop"} and "changed to 'b'" in caplog.text
            with repeating(output, "forward", sender="b"):
                assert comes("forward", words("b"))
        simulated = {"sender": "c", "simulated": True}
        with opened(address, **simulated) as output, repeating(output, "right", **simulated):
            assert set(islice(words("c"), 40)) == {"stop"} and "not obeyed" in caplog.text


def obeyed(following, words, at=0.0, reason="decoded", sender="a", simulated=False):
    about = {"reason": reason, "sender": sender, "simulated": simulated}
    return [following.admit({"command": word, **about}, at)["command"] for word in words][-1]


@pytest.mark.parametrize(
    ("first", "then", "reconnects"),
    [
        ({}, {"sender": "b"}, False),
        ({"simulated": True}, {"sender": "b"}, False),
        ({}, {"at": 1.1}, False),
        ({}, {}, True),
        ({"sender": None}, {"sender": None}, True),
    ],
)
def test_the_client_itself_waits_for_neutral_whatever_the_sender_does(first, then, reconnects):
    following = Following()
    assert obeyed(following, ["left"], **first) == "left"
    if reconnects:
        following.disconnected()
    assert obeyed(following, ["left"], **then) == "stop"
    assert obeyed(following, [*NEUTRAL[1:], "left"], **then) == "stop"
    obeyed(following, NEUTRAL, reason="warming_up", **then)
    assert obeyed(following, ["left"], **then) == "stop"
    assert obeyed(following, [*NEUTRAL, "left"], **then) == "left"
