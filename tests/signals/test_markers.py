import numpy as np
import pytest

from rtbci.signals.markers import MarkerLayout
from rtbci.sources.markers import Triggers

NOW = 1.7e9


@pytest.mark.parametrize(
    ("kind", "names", "sample", "expected"),
    [
        ("Markers", ["MarkerTime", "MarkerValue", "CurrentTime"], [12.5, 4.0, 12.5], [("4", 0)]),
        ("Markers", ["", "", ""], [NOW, 4.0, NOW], [("4", 0)]),
        ("Markers", ["code", "trial"], [2.0, 17.0], [("2", 0)]),
        ("Markers", ["label", "duration"], ["2.000", "3.5"], [("2", 3.5)]),
        ("Markers", [""], [" "], []),
        ("annotations", ["T1", "T2", "T3"], [0.0, 4.0, -1.0], [("T2", 4), ("T3", 0)]),
        ("Markers", ["left", "right"], [0.0, 1.0], [("right", 0)]),
    ],
)
def test_layouts_of_marker_streams(kind, names, sample, expected):
    assert MarkerLayout(kind, names, isinstance(sample[0], str)).read(sample) == expected


@pytest.mark.parametrize("rest", [0, -8191999, 0x130000, -8388608 + 0xFF00])
@pytest.mark.parametrize("size", [1, 7, 100])
def test_status_bits_make_no_events(rest, size):
    line = np.full(100, float(rest))
    line[10:14] += 2
    line[50:54] += 7
    line[30:] += 2**20 * bool(rest)
    triggers, times = Triggers(), np.arange(100.0)
    found = [m for at in range(0, 100, size) for m in triggers(line[at : at + size], times[at : at + size])]
    assert [(marker.time, marker.label) for marker in found] == [(10, "2"), (50, "7")]
