from dataclasses import dataclass

import pytest

from rtbci.signals.errors import RtbciError
from rtbci.signals.settings import build, split_address


@dataclass(frozen=True)
class Settings:
    gain: float
    channels: tuple[str, ...] = ()
    loop: bool = False


def test_an_address_keeps_the_commas_and_colons_of_its_target():
    assert split_address("FILE:C:/a,b.edf, Speed=2,loop=yes") == (
        "file",
        "C:/a,b.edf",
        {"speed": "2", "loop": "yes"},
    )


def test_typed_text_is_converted():
    assert build(Settings, {"gain": "1e3", "channels": "C3+C4", "loop": "Yes"}, "x") == Settings(
        1000, ("C3", "C4"), True
    )


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({}, "'gain' is required"),
        ({"gain": 1, "chanels": "C3"}, "Did you mean 'channels'"),
        ({"gain": "nan"}, "a number, got 'nan'"),
        ({"gain": True}, "a number, got True"),
        ({"gain": 1, "loop": "maybe"}, "true or false"),
    ],
)
def test_mistakes_are_named(values, message):
    with pytest.raises(RtbciError, match=f"In the table: .*{message}"):
        build(Settings, values, "the table")
