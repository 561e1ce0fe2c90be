import socket
import struct

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rtbci.signals.errors import RtbciError
from rtbci.sources.neuroscan import link
from rtbci.sources.neuroscan.curry import Curry
from rtbci.sources.opening import open_source
from tests.sources.stand_ins.neuroscan import CurryServer, ScanServer
from tests.sources.stand_ins.take import CHANNELS, MICROVOLTS, NAMES, SFREQ
from tests.support import wait_for

BOTH = pytest.mark.parametrize(("kind", "make"), [("scan", ScanServer), ("curry", CurryServer)])
PROGRAM = link.Program("Test", 1234, False, "")


@pytest.mark.parametrize(
    ("kind", "make", "expected"),
    [
        ("scan", ScanServer, [(3, 5), (3, 1), (3, 3), (3, 4), (1, 2)]),
        ("curry", CurryServer, [(2, 6), (2, 3), (2, 8), (2, 9)]),
    ],
)
def test_the_recorder_is_never_operated(keep, kind, make, expected):
    server = keep(make())
    open_source(f"{kind}:{server.address}").close()
    wait_for(lambda: len(server.requests) >= len(expected))
    assert server.requests == expected


@BOTH
@pytest.mark.parametrize("fault", [b"", b"DATA\0\2", b"\xff" * 40, b"DATA\0\2\0\1" + b"\x7f" * 12])
def test_a_hang_up_or_garbage_brings_a_new_connection_and_a_gap(keep, hear, kind, make, fault):
    server = keep(make())
    heard = hear(f"{kind}:{server.address}")
    server.play(0, 20)
    heard.samples(20)
    server.sfreq = 500
    server.send_bytes(fault)
    if len(fault) < 12:
        server.hang_up()
    heard.until(lambda: server.sessions == 2 and server.streaming)
    server.play(20, 40)
    np.testing.assert_array_equal(heard.samples(40).data, MICROVOLTS[:40])
    assert heard.gaps == [20]
    assert heard.source.info.sfreq == 500


@BOTH
def test_a_silent_server_is_given_up(keep, hear, monkeypatch, kind, make, caplog):
    monkeypatch.setattr(f"rtbci.sources.neuroscan.{kind}.{kind.title()}.patience", 0.05)
    server = keep(make())
    hear(f"{kind}:{server.address}").until(lambda: server.sessions > 1)
    assert "no samples for 0.05 s" in caplog.text


@pytest.mark.parametrize("kind", ["scan", "curry"])
def test_no_server(kind):
    with socket.socket() as unlistening:
        unlistening.bind(("127.0.0.1", 0))
        with pytest.raises(RtbciError, match=r"Cannot connect to .* server"):
            open_source(f"{kind}:{unlistening.getsockname()[1]}")


@pytest.mark.parametrize(("kind", "make"), [("scan", CurryServer), ("curry", ScanServer)])
def test_the_other_protocol_is_named(keep, monkeypatch, kind, make):
    monkeypatch.setattr(link, "ANSWER", 0.1)
    with pytest.raises(RtbciError, match=r"does not answer as expected.*neuroscan-"):
        open_source(f"{kind}:{keep(make()).address}")


@BOTH
def test_no_amplifier(keep, kind, make):
    with pytest.raises(RtbciError, match=r"Connect .*(amplifier|it)"):
        open_source(f"{kind}:{keep(make(sfreq=-1)).address}")


def test_scan_without_labels_asks_for_them(keep, hear, monkeypatch):
    server = keep(ScanServer(labels=()))
    assert hear(f"scan:{server.address},{CHANNELS}").source.info.ch_names == NAMES
    monkeypatch.setattr(link, "ANSWER", 1.0)
    with pytest.raises(RtbciError, match="channels="):
        open_source(f"scan:{keep(ScanServer(labels=())).address}")


def test_curry_refuses_compression_by_name(keep, hear):
    server = keep(CurryServer())
    heard = hear(f"curry:{server.address}")
    wait_for(lambda: server.streaming)
    server.send(b"DATA", 2, 2, b"zip")
    with pytest.raises(RtbciError, match="uncompressed"):
        heard.samples(1)


def test_curry_asks_again_when_the_amplifier_restarts(keep, hear):
    server = keep(CurryServer())
    heard = hear(f"curry:{server.address}")
    server.play(0, 10)
    server.channels[0] = ("FCz", 101)
    server.send(b"CTRL", 1, 2)
    heard.until(lambda: server.sessions == 2 and server.streaming)
    server.play(10, 20)
    assert heard.samples(20).source.info.ch_names == ("FCz", *NAMES[1:])
    assert heard.gaps == [10]


def test_curry_finds_losses_by_sample_number(keep, hear):
    server = keep(CurryServer())
    heard = hear(f"curry:{server.address}")
    for start in (0, 12, 50):
        server.play(start, start + 10)
    assert (heard.samples(32).lost, heard.gaps) == (30, [22])


def test_curry_places_a_late_event_by_its_sample(keep, hear):
    server = keep(CurryServer())
    heard = hear(f"curry:{server.address}")
    server.play(0, 10)
    heard.samples(10)
    server.send_events({5: 77}, length=SFREQ)
    server.play(10, 20)
    (marker,) = heard.samples(20).markers
    assert (marker.label, marker.duration) == ("77", 1.0)
    assert marker.time == pytest.approx(heard.times[10] - 5 / SFREQ, abs=1e-6)


packets = st.tuples(
    st.sampled_from([(1, 2), (1, 4), (2, 1), (3, 3), (4, 0)]),
    st.integers(0, 2**32 - 1),
    st.sampled_from([0, 40, 80, 536]).flatmap(lambda size: st.binary(min_size=size, max_size=size + 1)),
)


@given(st.lists(packets, max_size=6))
def test_any_curry_packets_give_ordered_samples_or_a_lost_connection(sent):
    server = CurryServer()
    device = Curry(link.split_target(server.address, PROGRAM))
    try:
        wait_for(lambda: server.streaming)
        for (code, request), sample, body in sent:
            server.send(b"DATA", code, request, body, sample)
        server.hang_up()
        times = []
        with pytest.raises(ConnectionError):
            while True:
                times.extend(block.times if (block := device.read(5)) else ())
        assert np.isfinite(times).all() and times == sorted(times)
    finally:
        device.close()
        server.close()


def test_a_short_answer_is_an_error(keep):
    server = keep(ScanServer())
    server.answer = lambda request: server.send(b"DATA", 1, 3, struct.pack("<2i", 8, 8))
    with pytest.raises(RtbciError, match="does not answer as expected"):
        open_source(f"scan:{server.address}")


@pytest.mark.parametrize(
    ("target", "expected"),
    [
        ("", ("127.0.0.1", 1234)),
        ("77", ("127.0.0.1", 77)),
        (":77", ("127.0.0.1", 77)),
        ("pc2", ("pc2", 1234)),
        ("127.0.0.2", ("127.0.0.2", 1234)),
        (" 127.0.0.2:77 ", ("127.0.0.2", 77)),
    ],
)
def test_targets(target, expected):
    assert link.split_target(target, PROGRAM) == expected


@pytest.mark.parametrize("target", ["pc:port", "pc:70000", "pc:0", "a b", "123456"])
def test_bad_targets(target):
    with pytest.raises(RtbciError, match="HOST:PORT"):
        link.split_target(target, PROGRAM)
