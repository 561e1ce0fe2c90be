"""Real LSL outlets with the metadata of each vendor's program."""

import uuid

import numpy as np

from rtbci.signals import lsl
from tests.receiving import feeding
from tests.sources.stand_ins.take import CODES, COUNTS, EVENTS, MICROVOLTS, NAMES, SFREQ, STEP

COUNTER = np.arange(len(COUNTS)) + 1000.0
ONES = np.ones(len(COUNTS))


def outlet(name, kind, count, sfreq=0.0, form="string", channels=(), source_id=None, settings=None):
    """`channels` holds a label, a unit and a type for each; bytes go into the description as they are."""
    pylsl = lsl.library()
    stream = pylsl.StreamInfo(name, kind, count, sfreq, form, source_id or uuid.uuid4().hex)
    parent = stream.desc().append_child("channels")
    for channel in channels:
        node = parent.append_child("channel")
        for key, value in zip((b"label", b"unit", b"type"), channel, strict=False):
            raw = value if isinstance(value, bytes) else value.encode()
            pylsl.lib.lib.lsl_append_child_value(node.e, key, raw)
    for key, value in (settings or {}).items():
        stream.desc().append_child("settings").append_child_value(key, value)
    return pylsl.StreamOutlet(stream)


class Sender:
    """Plays `table`, samples × channels. The first 300 samples are in the past when it starts."""

    def __init__(
        self, name, table, channels=(), kind="EEG", form="float32", markers=None, sfreq=SFREQ, **more
    ):
        self.table, self._start = table, None
        self.markers = markers and outlet(markers, "Markers", 1)
        self.eeg = outlet(name, kind, table.shape[1], sfreq, form, channels, **more)

    def stamp(self, sample):
        self._start = self._start or lsl.now() - 300 / SFREQ
        return self._start + sample / SFREQ

    def heard(self):
        feeding(*filter(None, (self.eeg, self.markers)))

    def play(self, start, stop):
        self.heard()
        for sample, label in EVENTS.items():
            if self.markers and start <= sample < stop:
                self.markers.push_sample([label], self.stamp(sample))
        self.eeg.push_chunk(self.table[start:stop], self.stamp(np.arange(start, stop)).tolist())

    def close(self):
        self.eeg = self.markers = None


def labelled(unit="microvolts", kind="EEG"):
    return [(name, unit, kind) for name in NAMES]


def plain(name="amp", **more):
    return Sender(name, MICROVOLTS, labelled(), **more)


def gusbamp():
    """Events come both on a channel and as a marker stream."""
    channels = [*labelled(), ("Counter", "microvolts", "EEG"), ("Trigger", "microvolts", "EEG")]
    table = np.column_stack((MICROVOLTS, COUNTER, CODES))
    return Sender("g.USBamp-1", table, channels, markers="gUSBamp-1Markers")


def ghiamp():
    table = np.column_stack((MICROVOLTS, CODES))
    return Sender("HA-2016.03.01", table, [*labelled(b"\xb5V"), ("Digital IOs",)])


def ghiamp_connector():
    return plain("g.USBamp-0", source_id="gHIamp_0_HA-2016.03.01")


def gnautilus():
    others = ["ACC X", "ACC Y", "ACC Z", "Counter", "Link Quality", "Battery Level", "Digital IOs"]
    channels = [*labelled("uV"), *((name, "uV", "EEG") for name in [*others, "Validation Indicator"])]
    table = np.column_stack((MICROVOLTS, ONES, ONES, ONES, COUNTER, ONES, ONES, CODES, ONES))
    return Sender("NB-2017.06.03", table, channels)


def unicorn():
    table = np.column_stack((MICROVOLTS, *[ONES] * 7, COUNTER, ONES))
    return Sender("UN-2021.05.36", table, kind="Data", markers="stimuli")


def neuroscan_bridge():
    table = np.column_stack((COUNTS, CODES.astype(int) | 0xFF00))
    return Sender("Neuroscan", table, form="int32", settings={"Resolusion": f"{STEP:f}"})


def labjack():
    return Sender("labjack", MICROVOLTS * 1e-6 * 5000, kind="ADC", form="double64", markers="stimuli")


def mne_lsl():
    table = np.column_stack((MICROVOLTS * 1e-6, ONES, CODES))
    channels = [*((f"EEG {name.upper()}-REF", "0", "eeg") for name in NAMES), ("E1", "0", "eog")]
    return Sender("player", table, [*channels, ("STI 014", "0", "stim")], kind="eeg", form="double64")
