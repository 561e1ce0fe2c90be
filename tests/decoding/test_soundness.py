import numpy as np
import pytest

import rtbci
from rtbci.decoding.model_file import MAX_BYTES
from tests.fuzzing.targets import STORED, clear_error, forged, parts_of, use_model


def test_a_forgery_that_changes_nothing_loads(tmp_path):
    assert rtbci.load_model(forged(tmp_path / "m.rtbci", *parts_of(STORED / "model-1.rtbci"))).classes


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"sfreq": 1e12}, "its rate is"),
        ({"sfreq": 0}, "its rate is"),
        ({"classes": ["left", "jump", "stop"]}, "its classes are left, jump, stop"),
        ({"channels": ["C3", "C3"]}, "its channels"),
    ],
)
def test_a_valid_checksum_excuses_no_header(tmp_path, changes, message):
    header, arrays = parts_of(STORED / "model-1.rtbci")
    with pytest.raises(rtbci.RtbciError, match=message):
        rtbci.load_model(forged(tmp_path / "m.rtbci", header | changes, arrays))


@pytest.mark.parametrize("change", ["shorter", "int", "uint", "halves"])
def test_no_array_may_change_its_shape_or_type(tmp_path, change):
    header, arrays = parts_of(STORED / "model-1.rtbci")
    for name, values in arrays.items():
        flat = np.atleast_1d(values)
        kinds = {"int": f"i{flat.itemsize}", "uint": f"u{flat.itemsize}", "halves": f"f{flat.itemsize // 2}"}
        changed = flat[..., 1:] if change == "shorter" else flat.view(kinds[change])
        if values.any():
            with pytest.raises(rtbci.RtbciError, match="damaged"):
                rtbci.load_model(forged(tmp_path / "m.rtbci", header, arrays | {name: changed}))


@pytest.mark.parametrize("stored", ["model-1.rtbci", "model-2.rtbci"])
@pytest.mark.parametrize("axis", [0, -1])
def test_an_array_with_another_axis_is_refused_on_loading_or_decodes(tmp_path, stored, axis):
    header, arrays = parts_of(STORED / stored)
    header.pop("arrays", None)
    for name, values in arrays.items():
        with clear_error("damaged"):
            use_model(forged(tmp_path / "m.rtbci", header, arrays | {name: np.expand_dims(values, axis)}))


def test_a_new_model_knows_its_types_and_shapes(tmp_path):
    rtbci.save_model(rtbci.load_model(STORED / "model-1.rtbci"), tmp_path / "m.rtbci")
    header, arrays = parts_of(tmp_path / "m.rtbci")
    arrays["0.centre"] = arrays["0.centre"][np.newaxis]
    with pytest.raises(rtbci.RtbciError, match="other types or shapes"):
        rtbci.load_model(forged(tmp_path / "m.rtbci", header, arrays))


def test_a_huge_file_is_not_opened(tmp_path):
    with (tmp_path / "m.rtbci").open("wb") as file:
        file.truncate(MAX_BYTES + 1)
    with pytest.raises(rtbci.RtbciError, match="above the limit"):
        rtbci.load_model(tmp_path / "m.rtbci")
