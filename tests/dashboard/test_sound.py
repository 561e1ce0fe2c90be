import sys

import numpy as np

from rtbci.dashboard.sound import RATE, Speaker, tune
from rtbci.signals.commands import MOVEMENTS


def test_each_movement_has_its_own_length_pitch_and_side():
    tunes = [tune(name).astype(float) for name in MOVEMENTS]
    pitches = [round(np.abs(np.fft.rfft(each[:, 0], RATE)).argmax(), -1) for each in tunes]
    assert len(set(map(len, tunes))) == len(set(pitches)) == 3
    left, right, forward = (each[:, 0].std() / each[:, 1].std() for each in tunes)
    assert left > 2 and right < 0.5 and round(forward, 2) == 1


def test_without_sound_it_says_so_and_goes_on(monkeypatch):
    monkeypatch.setitem(sys.modules, "miniaudio", None)
    speaker = Speaker()
    speaker.play("left")
    speaker.play("right")
    assert "no sound" in speaker.problem
    stream = speaker.stream()
    assert b"".join(stream.send(1000) for _ in range(50)) == tune("right").tobytes()
