import os
import select
import time

import pytest
import serial

from rtbci.outputs.base import Context
from rtbci.outputs.worker import open_outputs
from tests.receiving import command, device, opened
from tests.support import wait_for

termios = pytest.importorskip("termios", reason="needs pseudo-terminals")


def read_until(descriptor, ending, meanwhile=lambda: None):
    received = bytearray()

    def complete():
        meanwhile()
        if select.select([descriptor], [], [], 0)[0]:
            received.extend(os.read(descriptor, 4096))
        return received.endswith(ending)

    wait_for(complete)
    return received


@pytest.mark.parametrize(("option", "speed"), [("", "B115200"), (",baud=9600", "B9600")])
def test_each_command_is_a_line(tmp_path, option, speed):
    with device(tmp_path / "tty") as ours:
        with opened(f"serial:{tmp_path / 'tty'}{option},wait=0") as output:
            for word in ("forward", "forward", "left", "right", "stop"):
                output.send(command(word))
            assert termios.tcgetattr(ours)[5] == getattr(termios, speed)
        assert read_until(ours, b"stop\n") == b"\nforward\nforward\nleft\nright\nstop\n"


def test_a_board_that_resets_on_opening_hears_nothing_for_two_seconds_and_then_no_movement(tmp_path):
    with device(tmp_path / "tty") as ours:
        (worker,) = open_outputs([f"serial:{tmp_path / 'tty'}"], Context(False, print))
        began = time.monotonic()
        worker.start()
        wait_for(lambda: worker.offer(command("forward"), 0) or select.select([ours], [], [], 0.05)[0])
        assert time.monotonic() - began >= 2
        words = read_until(ours, b"stop\n", lambda: worker.offer(command("forward"), 0))
        assert set(bytes(words).split()) == {b"stop"}
        worker.close()
        worker.join(30)


def test_closing_ends_the_silence_without_a_word_and_frees_the_port(tmp_path):
    with device(tmp_path / "tty") as ours:
        (worker,) = open_outputs([f"serial:{tmp_path / 'tty'},wait=30"], Context(False, print))
        worker.start()
        worker.offer(command("stop"))
        worker.close()
        worker.join(20)
        assert worker.state == "closed" and not select.select([ours], [], [], 0)[0]
        serial.Serial(str(tmp_path / "tty"), exclusive=True).close()


def test_a_device_that_is_plugged_in_again_gets_no_movement_meant_for_the_time_before(tmp_path, monkeypatch):
    monkeypatch.setattr("rtbci.outputs.worker._RETRY", 0.01)
    (worker,) = open_outputs([f"serial:{tmp_path / 'tty'},wait=0"], Context(False, print))
    worker.start()
    seen = [0]
    for _ in range(2):
        wait_for(lambda: worker.offer(command("forward")) or worker.state.startswith("failed"))
        wait_for(lambda: worker.connection == 0)
        with device(tmp_path / "tty") as ours:
            words = read_until(ours, b"stop\n", lambda: worker.offer(command("forward"), seen[-1]))
            assert set(bytes(words).split()) == {b"stop"} and worker.connection not in seen
            seen.append(worker.connection)
            assert b"forward" not in read_until(ours, b"left\n", lambda: worker.offer(command("left")))
    worker.close()
    worker.join(30)
