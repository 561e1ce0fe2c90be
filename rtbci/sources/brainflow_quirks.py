"""Where BrainFlow's boards differ from their descriptions, as read in BrainFlow's source."""

from dataclasses import dataclass
from fnmatch import fnmatchcase


@dataclass(frozen=True)
class ImpedanceMode:
    """A mode in which a board reports impedances in place of EEG."""

    enter: tuple[str, ...]
    leave: tuple[str, ...]
    """BrainFlow's configuration strings."""
    kilohms: float = 0.001
    """What a value of 1 stands for."""
    rows: str = "resistance_channels"
    while_streaming: bool = True
    """Otherwise the stream must be stopped to change the mode."""


@dataclass(frozen=True)
class Quirks:
    unit: str = "uV"
    own_clock: bool = False
    """Its stamps are not taken by BrainFlow, on this computer's clock."""
    joins_packets: bool = False
    """A sample is two packets. If the first is lost, its number and channels are those of the one before."""
    counter_period: int | None = None
    """Higher digits of its counter tell the kind of packet."""
    impedances: ImpedanceMode | None = None


_ANT_NEURO = ImpedanceMode(
    ("impedance_mode:1",), ("impedance_mode:0",), rows="eeg_channels", while_streaming=False
)
_BRAINBIT = ImpedanceMode(("CommandStartResist",), ("CommandStopResist", "CommandStartSignal"))
# It measures the electrode and the ground in series, and OpenBCI takes them to be alike.
_GANGLION = ImpedanceMode(("z",), ("Z",), kilohms=0.5)

_QUIRKS = {
    "ant_neuro_*": Quirks(unit="V", impedances=_ANT_NEURO),
    "biolistener": Quirks(own_clock=True),
    "brainbit": Quirks(impedances=_BRAINBIT),
    "crown": Quirks(own_clock=True),
    "cyton_daisy": Quirks(joins_packets=True),
    "galea": Quirks(own_clock=True),
    "ganglion": Quirks(counter_period=100, impedances=_GANGLION),
    "ganglion_native": Quirks(counter_period=100, impedances=_GANGLION),
    "notion_?": Quirks(own_clock=True),
    "synthetic": Quirks(impedances=ImpedanceMode((), ())),
}


def quirks_of(board: str) -> Quirks:
    return next((quirks for pattern, quirks in _QUIRKS.items() if fnmatchcase(board, pattern)), Quirks())
