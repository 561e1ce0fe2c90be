"""Whatever has happened to a file, reading it gives a recording or one clear error."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rtbci.signals.errors import RtbciError
from tests.recordings.formats import making
from tests.recordings.formats.making import NAMES, NOISE, read, saved, text_table

FEW = NOISE[:, :60]
ROWS = np.arange(60)
OPENVIBE = ["Time:250Hz", "Epoch", *NAMES, "Event Id", "Event Date", "Event Duration"]
TEXTS = {
    "table.csv": text_table(["Time", *NAMES, "Label"], ROWS / 250, *FEW, np.repeat(["left", "right"], 30)),
    "openvibe.csv": text_table(OPENVIBE, ROWS / 250, ROWS // 8, *FEW, *[np.where(ROWS == 3, "1:2", "")] * 3),
    "openbci.txt": "%OpenBCI\n%Sample Rate = 250 Hz\n" + text_table([], ROWS, *FEW, *FEW, delimiter=", "),
    "brainflow.csv": text_table([], ROWS, *FEW, *FEW, 1.7e9 + ROWS / 256, 0 * ROWS, delimiter="\t"),
    "labchart.txt": 2 * making.labchart_block(FEW[:, :10], comments={3: "#1 left"}),
}
MAKERS = {name: lambda path, text=text: saved(path, text) for name, text in TEXTS.items()} | {
    "run.xdf": lambda path: making.xdf(
        path,
        making.xdf_stream(2, "cues", "Markers", [0.1], ["left"], offsets=[(0, 0)]),
        making.xdf_stream(1, "amp", "EEG", ROWS / 250, FEW.T, 250, NAMES),
    ),
    "run.edf": lambda path: making.edf(path, annotations=[(1, 2, "left")]),
    "run.gdf": making.gdf,
    "run.cnt": lambda path: making.cnt(path, 2, FEW * 10, 0.1),
    "run.dat": making.bci2000,
    "run.mat": making.labchart_mat,
    "run.vhdr": lambda path: making.brainvision(path.parent),
}
HOSTILE = [
    b"",
    b"\n",
    b"\0",
    b"\xff" * 8,
    b"-1",
    b"0",
    b"nan",
    b"inf",
    b"1e308",
    b"9" * 30,
    b'"',
    b",",
    b"\t",
    b"=",
]
EDITS = st.lists(
    st.tuples(
        st.integers(0, 1300) | st.integers(-300, -1),
        st.sampled_from(HOSTILE) | st.binary(max_size=4),
        st.sampled_from(["overwrite", "overwrite", "insert", "delete", "end"]),
    ),
    min_size=1,
    max_size=4,
)


def damage(content, edits):
    for place, piece, how in edits:
        place %= max(1, len(content))
        skip = {"overwrite": len(piece), "insert": 0, "delete": 7, "end": len(content)}[how]
        content = content[:place] + piece + content[place + skip :]
    return content


def read_or_refuse(path):
    try:
        recording = read(path)
        assert recording.read().shape == (len(recording.ch_names), recording.n_samples)
    except RtbciError as error:
        assert path.name in str(error)
        assert "\n" not in str(error)
    else:
        assert all(0 < joint < recording.n_samples for joint in recording.joints)
        assert all(np.isfinite(event.onset) and event.duration >= 0 for event in recording.events)


@pytest.mark.parametrize("name", MAKERS)
def test_damaged_files(tmp_path, name):
    sound = MAKERS[name](tmp_path / name).read_bytes()

    @settings(max_examples=60)
    @given(EDITS)
    def check(edits):
        read_or_refuse(saved(tmp_path / name, damage(sound, edits)))

    check()


@given(
    content=st.binary(max_size=300) | st.text('0123456789.,;-e\t\n "#:Ct', max_size=100).map(str.encode),
    suffix=st.sampled_from([".csv", ".txt", ".dat", ".edf", ".xdf", ".cnt", ".cdt", ".set", ".fif", ".mat"]),
)
def test_any_bytes_under_any_name(tmp_path, content, suffix):
    read_or_refuse(saved(tmp_path / f"run{suffix}", content))
