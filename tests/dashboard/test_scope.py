import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rtbci.dashboard import electrodes
from rtbci.dashboard.scene import Scene
from rtbci.dashboard.scope import DEFAULT_BAND, Scope
from rtbci.dashboard.views.traces import TracesView
from rtbci.live.events import Samples
from rtbci.signals.stream import Chunk, StreamInfo

SFREQ = 250


def sine(hertz, microvolts, seconds=4, sfreq=SFREQ):
    return microvolts * np.sin(2 * np.pi * hertz * np.arange(seconds * sfreq) / sfreq)


def scope_of(rows, size=10**9, sfreq=SFREQ, rails=None):
    data = np.array(rows, np.float32)
    info = StreamInfo("test", sfreq, tuple(f"E{index}" for index in range(len(data))), rails)
    scope = Scope(info, 0, DEFAULT_BAND, None)
    for first in range(0, data.shape[1], size):
        add(scope, data[:, first : first + size])
    return scope


def add(scope, data):
    times = (scope.count + np.arange(data.shape[1])) / scope.info.sfreq
    scope.add(Samples(Chunk(scope.info, data, times), scope.count))


@given(st.integers(40, 9000))
def test_the_newest_ten_seconds_are_kept_whatever_the_chunks(size):
    ramp = np.arange(33 * SFREQ)
    assert scope_of([ramp], size).raw(99).tolist() == [ramp[-10 * SFREQ :].tolist()]


@pytest.mark.parametrize(
    ("band", "notch", "kept"),
    [((1, math.inf), None, [3, 15, 50]), ((1, math.inf), 50, [3, 15]), ((8, 30), None, [15])],
)
def test_display_filters_also_change_what_is_already_on_screen(band, notch, kept):
    scope = scope_of([sine(hertz, 10) + 5000 for hertz in (3, 15, 50)])
    scope.set_filters(band, notch)
    peaks = np.abs(scope.shown[:, -SFREQ:]).max(axis=1)
    assert [hertz for hertz, peak in zip((3, 15, 50), peaks, strict=True) if peak > 5] == kept


def test_a_trace_recovers_from_a_missing_sample():
    wave = sine(10, 20)
    wave[100:102] = np.nan, np.inf
    assert np.abs(scope_of([wave]).shown[0, -SFREQ:]).max() == pytest.approx(20, rel=0.05)


def test_the_spectrum_is_in_microvolts_squared_per_hertz():
    frequencies, power = scope_of([sine(12, 10)]).spectrum(4)
    assert frequencies[power.argmax()] == 12 and power.sum() == pytest.approx(50, rel=0.01)


def test_each_electrode_gets_its_word():
    eeg = np.random.default_rng(0).normal(0, 10, (12, 4 * SFREQ))
    eeg[1, -200:-140] += 300 * np.hanning(60)
    eeg[7, -50:] = eeg[8, -5] = np.nan
    cases = [
        ("good", eeg[0] + 30_000),
        ("good", eeg[1]),
        ("flat", eeg[2] * 0 + 7),
        ("railed", eeg[3] * 0 - 100_000),
        ("mains", eeg[4] + sine(50, 900)),
        ("mains", eeg[5] + sine(60, 40)),
        ("noisy", eeg[6] * 9),
        ("missing", eeg[7]),
        ("good", eeg[8]),
        ("hum", eeg[9] / 10 + sine(50, 100)),
        ("bridged", eeg[10]),
        ("bridged", eeg[10] + eeg[11] / 50),
    ]
    scope = scope_of([row for _, row in cases], rails=(100_000.0,) * len(cases))
    assert electrodes.judge(scope) == [word for word, _ in cases]
    assert electrodes.judge(scope_of([eeg[0, :50]])) == [electrodes.UNKNOWN]


@pytest.mark.parametrize("sfreq", [250, 4000])
def test_traces_drawn_bit_by_bit_look_as_if_drawn_at_once_and_follow_the_scale(qtbot, sfreq):
    def ink(view):
        image = view._sheet.toImage()
        pixels = np.frombuffer(image.constBits(), np.uint8).reshape(image.height(), image.width(), 4)
        return pixels[:, :, 1].astype(int) - 14

    def view_of():
        view = TracesView(scene, lambda names: [0])
        qtbot.addWidget(view)
        view.resize(500, 218)
        view.grab()
        return view

    wave, scene = sine(5, 25, 7, sfreq)[np.newaxis].astype(np.float32), Scene()
    scene.scope, scene._found = scope_of(wave[:, :sfreq], sfreq=sfreq), ["good"]
    scrolled = view_of()
    for piece in np.array_split(wave[:, sfreq:], 47, axis=1):
        add(scene.scope, piece)
        scrolled.grab()
    whole = ink(view_of())
    assert np.abs((ink(scrolled) > 40).argmax(axis=0) - (whole > 40).argmax(axis=0))[:-2].mean() < 2
    assert (whole > 40).any(axis=1).sum() == pytest.approx(100, abs=6)
    scrolled.microvolts = 200
    scrolled.grab()
    assert (ink(scrolled) > 40).any(axis=1).sum() == pytest.approx(50, abs=4)
