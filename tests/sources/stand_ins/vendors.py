"""Fakes of LabChart's COM objects and of nidaqmx, put where the drivers import them."""

import enum
import sys
import threading
from types import SimpleNamespace

import numpy as np

from tests.sources.stand_ins.take import CODES, MICROVOLTS, NAMES, SFREQ


class ComError(Exception):
    pass


class LabChart:
    """A document that is sampling its third block. Lengths and rates count blocks from `base`."""

    def __init__(self, monkeypatch, base=0):
        self.IsSampling, self.running, self._base = True, True, base
        self.names = [*NAMES, "Trigger", "Channel 10"]
        self.NumberOfChannels, self.NumberOfRecords = len(self.names), 2
        self.begin_block("mV", 1e-3)
        self._apartments, self._owner = set(), None
        client = SimpleNamespace(GetActiveObject=self._attach)
        pythoncom = SimpleNamespace(
            com_error=ComError, CoInitialize=lambda: self._apartments.add(threading.get_ident())
        )
        modules = {
            "pythoncom": pythoncom,
            "win32com": SimpleNamespace(client=client),
            "win32com.client": client,
        }
        for name, module in modules.items():
            monkeypatch.setitem(sys.modules, name, module)

    def begin_block(self, unit, per_microvolt):
        self.unit, self._per_microvolt = unit, per_microvolt
        self.ticks = np.zeros((40, len(NAMES) + 1))
        self.NumberOfRecords += 1
        self.SamplingRecord = self.NumberOfRecords - 1 + self._base

    def play(self, start, stop):
        new = np.column_stack((MICROVOLTS[start:stop] * self._per_microvolt, CODES[start:stop]))
        self.ticks = np.vstack((self.ticks, new))

    def close(self):
        self.running = False

    def GetRecordLength(self, block):
        self._check(block - self._base < self.NumberOfRecords)
        return len(self.ticks) if block == self.SamplingRecord else 12345

    def GetRecordSecsPerTick(self, block):
        return 1 / SFREQ if block == self.SamplingRecord else 0.001

    def GetChannelName(self, channel):
        return self.names[channel - 1]

    def GetUnits(self, channel, block):
        return self.unit if channel <= len(NAMES) and block == self.NumberOfRecords else "V"

    def GetChannelData(self, flag, channel, block, first, count):
        self._check(flag == 1 and first >= 1 and block == self.NumberOfRecords and type(channel) is int)
        if channel > self.ticks.shape[1]:
            return None
        return tuple(self.ticks[first - 1 : first - 1 + count, channel - 1].tolist())

    def _attach(self, name):
        self._owner = threading.get_ident()
        self._check(name == "ADIChart.Application" and self._owner in self._apartments)
        return SimpleNamespace(ActiveDocument=self)

    def _check(self, valid):
        if not (valid and self.running and threading.get_ident() == self._owner):
            raise ComError(-2147221021, "Operation unavailable")


class DaqError(Exception):
    pass


class Daq:
    """A card called Dev1 behind amplifiers with these gains, and a trigger line on its ninth input."""

    def __init__(self, monkeypatch, gains=5000):
        self.volts = np.column_stack((MICROVOLTS * 1e-6 * gains, CODES))
        self.plugged, self.open_tasks, self.asked = True, 0, {}
        self.ai_channels = self.timing = self.in_stream = self
        constants = SimpleNamespace(
            AcquisitionType=enum.Enum("AcquisitionType", "FINITE CONTINUOUS"),
            TerminalConfiguration=enum.Enum("TerminalConfiguration", "DEFAULT RSE NRSE DIFF"),
        )
        module = SimpleNamespace(Task=self._task, errors=SimpleNamespace(Error=DaqError))
        monkeypatch.setitem(sys.modules, "nidaqmx", module)
        monkeypatch.setitem(sys.modules, "nidaqmx.constants", constants)

    def play(self, start, stop):
        assert self._started
        self._waiting = np.vstack((self._waiting, self.volts[start:stop]))

    def add_ai_voltage_chan(self, physical_channel, *, terminal_config, min_val, max_val):
        if not (self.plugged and physical_channel.startswith("Dev1/ai0")):
            raise DaqError("Device identifier is invalid.\nStatus Code: -200220")
        self.number_of_channels = int(physical_channel.partition(":")[2] or 0) + 1
        self.asked |= {"terminal": terminal_config.name, "range": (min_val, max_val)}

    def cfg_samp_clk_timing(self, rate, *, sample_mode, samps_per_chan):
        self.samp_clk_rate = 1e6 / round(1e6 / rate)
        self.asked["mode"] = sample_mode.name

    def start(self):
        self._started = True

    @property
    def avail_samp_per_chan(self):
        if not self.plugged:
            raise DaqError("The device has been removed.")
        return len(self._waiting)

    def read(self, count):
        table, self._waiting = self._waiting[:count, : self.number_of_channels].T, self._waiting[count:]
        return table.tolist() if len(table) > 1 else table[0].tolist()

    def close(self):
        self.open_tasks -= 1

    def _task(self):
        self.open_tasks += 1
        self._started, self._waiting = False, self.volts[:0]
        return self
