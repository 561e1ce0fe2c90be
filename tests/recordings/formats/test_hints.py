import numpy as np
import pytest

from rtbci.recordings.hints import Hints
from rtbci.signals.errors import RtbciError
from tests.recordings.formats.making import NOISE, edf, edf_signal, marks, noted, read


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return edf(tmp_path_factory.mktemp("hints") / "run.edf", [edf_signal(-NOISE[0], "EOG")], [(1, 2, "left")])


def test_another_rate_keeps_events_on_their_samples(path):
    recording = read(path, sfreq=500)
    assert (recording.sfreq, marks(recording)) == (500, [(250, 500, "left")])
    assert noted(recording, "states 250 Hz")


@pytest.mark.parametrize(
    ("given", "names", "data"),
    [
        (("o1", "Oz", "T4"), ("O1", "Oz", "T8"), NOISE),
        (("O1", "-", "-", "O2"), ("O1", "O2"), [NOISE[0], -NOISE[0]]),
        (("c4", "C3"), ("C3", "C4"), NOISE[[0, 2]]),
        (("C4", "Cz", "C3"), ("C3", "Cz", "C4"), NOISE),
    ],
    ids=["renamed", "every column", "chosen", "never swapped"],
)
def test_channels(path, given, names, data):
    recording = read(path, channels=given)
    assert recording.ch_names == names
    np.testing.assert_allclose(recording.read(), data, atol=0.01)


def test_the_wrong_number_of_names(path):
    with pytest.raises(RtbciError, match=r"has 2 names.*3 EEG channels \(C3, Cz, C4\)"):
        read(path, channels=("O1", "O2"))


@pytest.mark.parametrize(
    "hint", [{"unit": "kg"}, {"sfreq": 0}, {"channels": ("C3", "c3")}, {"channels": ("",)}]
)
def test_senseless_hints_are_refused(hint):
    with pytest.raises(RtbciError, match=f"Expected {next(iter(hint))}"):
        Hints(**hint)
