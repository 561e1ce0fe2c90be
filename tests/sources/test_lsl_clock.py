import socket
from types import SimpleNamespace

import pytest

from rtbci.signals import lsl
from rtbci.sources.lsl_clock import SenderClock


@pytest.mark.parametrize(("measured", "expected"), [(0.0003, 0.0), (-812.5, -812.5), (None, 0.0)])
def test_a_sender_with_our_host_name_is_not_waited_for_but_still_checked(monkeypatch, measured, expected):
    asked = []

    def time_correction(timeout):
        asked.append(timeout)
        if measured is None:
            raise lsl.library().util.TimeoutError
        return measured

    monkeypatch.setattr(lsl, "now", lambda: 100.0)
    stream = SimpleNamespace(hostname=socket.gethostname)
    clock = SenderClock(stream, SimpleNamespace(time_correction=time_correction))
    assert (clock.offset(3.0), asked) == (0.0, [])
    monkeypatch.setattr(lsl, "now", lambda: 102.0)
    assert (clock.offset(3.0), asked) == (expected, [0.0])
