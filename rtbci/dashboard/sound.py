"""A sound for each movement on offer, since a driver watches the way and not the screen."""

from collections.abc import Generator
from typing import Any

import numpy as np

from rtbci.signals.stream import Array

RATE = 44_100
_NOTE, _GAP, _FADE, _LOUDNESS = 0.14, 0.04, 0.02, 0.3
_TUNES = {"left": ((330,), 0.15), "right": ((880, 880), 0.85), "forward": ((440, 554, 659), 0.5)}
"""Pitches in Hz, and the place from left to right. Count, pitch and side each tell them apart alone."""


def tune(movement: str) -> Array:
    """Samples × 2 channels, as 16-bit integers."""
    pitches, place = _TUNES[movement]
    time = np.arange(round((_NOTE + _GAP) * RATE)) / RATE
    envelope = np.clip(np.minimum(time, _NOTE - time) / _FADE, 0, 1)
    wave = np.concatenate([envelope * np.sin(2 * np.pi * pitch * time) for pitch in pitches])
    sides = np.array([np.cos(place * np.pi / 2), np.sin(place * np.pi / 2)])
    return (2**15 * _LOUDNESS * np.outer(wave, sides)).astype(np.int16)


class Speaker:
    """Opens the sound device at the first tune. Without one it stays silent, and `problem` says why."""

    def __init__(self) -> None:
        self.problem = ""
        self._device: Any = None
        self._playing: list[Array] = [np.zeros((0, 2), np.int16)]

    def play(self, movement: str) -> None:
        """Returns at once, and cuts short the tune before."""
        self._playing = [tune(movement)]
        if self._device is None and not self.problem:
            try:
                self._device = self._open()
            except Exception as error:  # no library, no driver or no device: the offer can still be seen
                self.problem = f"There is no sound on this computer ({error}). The offers are only shown."

    def close(self) -> None:
        device, self._device, self.problem = self._device, None, ""
        if device:
            device.close()

    def _open(self) -> Any:
        import miniaudio

        audible = [backend for backend in miniaudio.Backend if backend.name not in ("NULL", "CUSTOM")]
        device = miniaudio.PlaybackDevice(
            sample_rate=RATE, buffersize_msec=60, backends=audible, app_name="rtbci"
        )
        device.start(self.stream())
        return device

    def stream(self) -> Generator[bytes, int, None]:
        """Is sent a number of frames, and gives at most as many. The device fills the rest with silence."""

        def frames() -> Generator[bytes, int, None]:
            count = yield b""
            while True:
                playing = self._playing
                part, playing[0] = playing[0][:count], playing[0][count:]
                count = yield part.tobytes()

        next(started := frames())
        return started
