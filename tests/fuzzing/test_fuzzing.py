"""A short run. benchmarks/fuzz.py goes on from the same seeds."""

from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.fuzzing.targets import TARGETS, clear_error, read_recording
from tests.recordings.formats.making import saved

SUFFIXES = ".csv .txt .dat .edf .xdf .cnt .cdt .set .fif .mat .npy .hdf5"


@pytest.mark.parametrize("name", TARGETS)
def test_damaged_input(tmp_path, name):
    trial = TARGETS[name](tmp_path)
    for seed in range(40):
        trial(Random(seed))


@given(
    content=st.binary(max_size=300) | st.text('0123456789.,;-e\t\n "#:Ct', max_size=100).map(str.encode),
    suffix=st.sampled_from(SUFFIXES.split()),
)
def test_any_bytes_under_any_name(tmp_path, content, suffix):
    with clear_error("run"):
        read_recording(saved(tmp_path / f"run{suffix}", content))
