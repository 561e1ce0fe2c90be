import os
import select
from contextlib import contextmanager

import pytest
import serial

from rtbci.outputs.base import Context
from rtbci.outputs.worker import open_outputs
from tests.receiving import command, opened
from tests.support import wait_for

termios = pytest.importorskip("termios", reason="needs pseudo-terminals")


@contextmanager
def device(path):
    """A pseudo-terminal that is plugged in at `path`."""
    ours, theirs = os.openpty()
    path.symlink_to(os.ttyname(theirs))
    try:
        yield ours
    finally:
        path.unlink()
        os.close(ours)
        os.close(theirs)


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
        with opened(f"serial:{tmp_path / 'tty'}{option}") as output:
            for word in ("forward", "forward", "left", "right", "stop"):
                output.send(command(word))
            assert termios.tcgetattr(ours)[5] == getattr(termios, speed)
        assert read_until(ours, b"stop\n") == b"\nforward\nforward\nleft\nright\nstop\n"


def test_a_device_that_is_plugged_in_again_gets_no_movement_meant_for_the_time_before(tmp_path, monkeypatch):
    monkeypatch.setattr("rtbci.outputs.worker._RETRY", 0.01)
    (worker,) = open_outputs([f"serial:{tmp_path / 'tty'}"], Context(False, print))
    worker.start()
    seen = [0]
    for _ in range(2):
        wait_for(lambda: worker.offer(command("forward")) or worker.state.startswith("failed"))
        assert worker.connection == 0
        with device(tmp_path / "tty") as ours:
            words = read_until(ours, b"stop\n", lambda: worker.offer(command("forward"), seen[-1]))
            assert set(bytes(words).split()) == {b"stop"} and worker.connection not in seen
            seen.append(worker.connection)
            assert b"forward" not in read_until(ours, b"left\n", lambda: worker.offer(command("left")))
    worker.close()
    worker.join(30)


def test_two_senders_cannot_share_a_device(tmp_path):
    address = f"serial:{tmp_path / 'tty'}"
    refused = pytest.raises(ConnectionError, match="another program")
    with device(tmp_path / "tty"), opened(address), refused, opened(address):
        pass


def test_what_a_stalled_driver_holds_is_thrown_away(tmp_path, monkeypatch):
    # A pseudo-terminal never reports unsent bytes, as a real port does.
    unsent = bytearray(b"forward\n")
    monkeypatch.setattr(serial.Serial, "out_waiting", property(lambda port: len(unsent)))
    monkeypatch.setattr(serial.Serial, "reset_output_buffer", lambda port: unsent.clear())
    with device(tmp_path / "tty"), opened(f"serial:{tmp_path / 'tty'}") as output:
        with pytest.raises(TimeoutError, match="takes no data"):
            wait_for(lambda: output.send(command("forward")))
        assert not unsent
