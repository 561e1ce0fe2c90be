"""An LSL amplifier that misbehaves on request: amplifier NAME SFREQ CHANNEL...

Its person means `left`. Each line on stdin names a mode. The answer on stdout is the monotonic time of the
last delivery before that mode.
"""

import select
import sys
import time

import numpy as np

from rtbci.signals import lsl
from tests.faults.tones import WINDOW, tones

DELIVERY = 1 / 64
BURSTS = {"short_bursts": 0.12, "long_bursts": 0.4}
LOSSES = {
    "trickle": lambda numbers, times: numbers % 51 == 0,
    "half_lost": lambda numbers, times: numbers % 2 == 0,
    "holes": lambda numbers, times: times % 0.5 > 0.15,
}
SPOILT = {"nan": np.nan, "infinity": np.inf, "railed": 187_500.0}


class Amplifier:
    def __init__(self, name, sfreq, channels):
        pylsl = lsl.library()
        stream = pylsl.StreamInfo(name, "EEG", len(channels), sfreq, "float32", name)
        stream.set_channel_labels(channels)
        stream.set_channel_units("microvolts")
        self._outlet = pylsl.StreamOutlet(stream)
        self._sfreq, self._channels = sfreq, channels
        self._rng = np.random.default_rng(0)
        self._sent, self._shift, self._count = lsl.now(), 0.0, 0
        self._mode, self.delivered = "well", time.monotonic()

    def switch(self, mode):
        if mode == "step_back":
            self._shift -= 5.0
        self._mode, self._switched = mode, self._sent

    def deliver(self):
        mode, waited = self._mode, lsl.now() - self._sent
        times = self._sent + np.arange(1, int(waited * self._sfreq) + 1) / self._sfreq
        pausing = mode == "pauses" and (lsl.now() - self._switched) % 1.5 < 0.3
        if mode == "stall" or pausing or waited < BURSTS.get(mode, 0) or not len(times):
            return
        self._sent = times[-1]
        numbers = self._count + np.arange(len(times))
        self._count += len(times)
        if mode in LOSSES:
            times = times[LOSSES[mode](numbers, times - self._switched)]
        if mode == "lose" or not len(times):
            return
        # In a backlog the person means something else, so that a late command gives itself away.
        old = times < times[-1] - WINDOW
        parts = (("right", times[old]), ("stop" if mode == "rest" else "left", times[~old]))
        data = np.hstack([tones(self._rng, command, part, self._channels) for command, part in parts])
        if mode in SPOILT:
            data[0] = SPOILT[mode]
        elif mode == "flat":
            data[0] = 0.0
        elif mode == "artefact":
            data += 3000 * np.sin(2 * np.pi * 3 * times)
        elif mode == "one_nan":
            data[:, numbers % 256 == 0] = np.nan
        elif mode == "mains":
            data += 800 * np.sin(2 * np.pi * 50 * times) * np.minimum(1, times - self._switched)
        elif mode in ("electrodes_off", "hum"):
            rows = len(data) if mode == "electrodes_off" else 1
            data[:rows] = 100 * np.sin(2 * np.pi * 50 * times) + self._rng.normal(0, 0.5, (rows, len(times)))
        elif mode == "bridged":
            data[1] = data[0] + self._rng.normal(0, 0.1, len(times))
        elif mode == "doubled":
            data, times = data.repeat(2, axis=1), times.repeat(2)
        if mode == "restamp":
            times = np.linspace(max(times[0], times[-1] - DELIVERY), times[-1], len(times))
        self._outlet.push_chunk(np.ascontiguousarray(data.T, np.float32), (times + self._shift).tolist())
        self.delivered = time.monotonic()


def main(name, sfreq, *channels):
    amplifier = Amplifier(name, float(sfreq), list(channels))
    while True:
        if select.select([sys.stdin], [], [], DELIVERY)[0]:
            if not (mode := sys.stdin.readline().strip()):
                return
            amplifier.switch(mode)
            print(amplifier.delivered, flush=True)
        amplifier.deliver()


if __name__ == "__main__":
    main(*sys.argv[1:])
