"""One recording, played through every route, arrives as the same µV, names and events."""

import subprocess
import time
from contextlib import closing

import numpy as np
import pytest

from rtbci.signals.stream import SAMPLE_TYPE
from tests.sources.stand_ins import files, neuroscan, outlets, vendors
from tests.sources.stand_ins.take import CHANNELS, EVENTS, MICROVOLTS, NAMES, SFREQ
from tests.support import rtbci_process

LENGTH = 250
GAINS = np.array([1000, 2000, 5000, 10_000, 20_000, 1000, 1000, 1000])


def check(heard, play=None):
    if play:
        play(0, LENGTH)
    heard.samples(LENGTH)
    # Markers from a stream of their own are handed over with later samples.
    while len(heard.markers) < len(EVENTS):
        play(heard.count, heard.count + 1)
        heard.samples(heard.count + 1)
        time.sleep(0.01)
    for info in {heard.source.info, *(chunk.info for chunk in heard.chunks)}:
        assert (info.ch_names, info.sfreq) == (NAMES, SFREQ)
    assert heard.data.dtype == SAMPLE_TYPE
    np.testing.assert_allclose(heard.data[:LENGTH], MICROVOLTS[:LENGTH], rtol=1e-6)
    assert heard.events == list(EVENTS.items())
    assert heard.lost == 0 or not play


@pytest.mark.parametrize(
    ("sender", "address"),
    [
        (outlets.gusbamp, "g.USBamp"),
        (outlets.ghiamp, "ghiamp"),
        (outlets.gnautilus, "gnautilus"),
        (outlets.unicorn, "unicorn-lsl"),
        (outlets.neuroscan_bridge, f"neuroscan-lsl,{CHANNELS}"),
        (outlets.labjack, f"grass-lsl,{CHANNELS},gain=5000"),
        (outlets.mne_lsl, "lsl"),
    ],
)
def test_lsl_programs(keep, hear, sender, address):
    stand_in = keep(sender())
    check(hear(address), stand_in.play)


@pytest.mark.parametrize("width", [2, 4])
def test_scan(keep, hear, width):
    server = keep(neuroscan.ScanServer(width))
    check(hear(f"neuroscan-scan:{server.address}"), server.play)


@pytest.mark.parametrize(("record", "triggers"), [(136, False), (144, True)])
def test_curry(keep, hear, record, triggers):
    server = keep(neuroscan.CurryServer(record, triggers=triggers))
    check(hear(f"neuroscan-curry:{server.address}"), server.play)


@pytest.mark.parametrize("base", [0, 1])
def test_powerlab(monkeypatch, hear, base):
    labchart = vendors.LabChart(monkeypatch, base)
    check(hear("powerlab"), labchart.play)


def test_grass_on_an_ni_card(monkeypatch, hear):
    card, gains = vendors.Daq(monkeypatch, GAINS), "+".join(map(str, GAINS))
    check(hear(f"grass-nidaq:Dev1/ai0:8,{CHANNELS},trigger=9,gain={gains},sfreq={SFREQ}"), card.play)


def test_cyton_played_back_by_brainflow(tmp_path, hear):
    playback = files.write_brainflow(tmp_path, "cyton")
    check(hear(f"cyton:playback,{playback},serial_port=none,{CHANNELS},trigger=9"))


def test_file(tmp_path, hear):
    check(hear(f"file:{files.write_fif(tmp_path)},speed=10"))


def test_scan_through_the_bridge(hear):
    with closing(neuroscan.ScanServer(width=2)) as server:
        source = f"neuroscan-scan:{server.address},mains=60,burst=1.5"
        with rtbci_process("bridge", "--source", source, "--name", "lab", stderr=subprocess.PIPE) as bridge:
            assert "lsl:lab" in bridge.stderr.readline()
            heard = hear("lsl:lab")
            check(heard, server.play)
            bridge.terminate()
            assert bridge.wait() == 0
    info = heard.source.info
    assert (info.mains, info.burst, info.rails) == (60, 1.5, (32767 * 0.125,) * len(NAMES))
