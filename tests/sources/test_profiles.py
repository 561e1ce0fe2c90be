import codecs
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rtbci.signals.errors import RtbciError
from rtbci.signals.stream import StreamInfo
from rtbci.sources.opening import open_source, resolve
from rtbci.sources.profiles import load_profile
from tests.sources.stand_ins.outlets import Sender, ghiamp_connector, gusbamp, plain

FORMAT_1 = Path(__file__).parent.parent / "formats" / "profile-1.toml"
OWN = 'source = "grass-lsl:rig"\nchannels = ["C3", "C4"]\nunit = "µV"\n'


def test_a_profile_of_format_1_opens_its_stream(keep, hear):
    sender = keep(Sender("rig-2", np.array([[4, 4, 4, 0, 1, 0x107]]), kind="ADC", source_id="rig"))
    heard = hear(str(FORMAT_1))
    sender.play(0, 1)
    expected = StreamInfo("rig-2", 250, ("C3", "Cz", "C4"), (10_000, 5000, 2500), 0.5, 50)
    assert replace(heard.source.info, origin="") == expected
    assert (heard.samples(1).data.tolist(), heard.events) == ([[4, 2, 1]], [(0, "7")])


def test_a_profile_of_format_2_finds_its_stream_by_source_id(keep, hear):
    for name, source_id in (("one", "rig_0"), ("two", "RIG_7"), ("three", "other")):
        keep(plain(name, source_id=source_id))
    info = hear(str(FORMAT_1.with_name("profile-2.toml"))).source.info
    assert (info.name, info.mains) == ("two", 60)


def test_a_ghiamp_is_told_from_the_gusbamp_whose_name_it_bears(keep, hear, monkeypatch):
    monkeypatch.setattr("rtbci.sources.lsl.AWAITED", 0)
    keep(ghiamp_connector())
    for address in ("gusbamp", "gusbamp:g.USBamp-0"):
        with pytest.raises(RtbciError, match=r"another amplifier.*'ghiamp:g.USBamp-0' may fit"):
            open_source(address)
    keep(gusbamp())
    opened = [hear(address).source.info for address in ("ghiamp", "gusbamp")]
    assert [(info.name, info.rails[0]) for info in opened] == [
        ("g.USBamp-0", 340_000),
        ("g.USBamp-1", 250_000),
    ]


@pytest.mark.parametrize(
    "raw",
    [
        OWN.encode(),
        codecs.BOM_UTF8 + OWN.replace("\n", "\r\n").encode(),
        OWN.encode("utf-16"),
        OWN.encode("cp1252"),
    ],
)
def test_an_own_profile_builds_on_a_shipped_one_and_the_address_has_the_last_word(tmp_path, raw):
    (path := tmp_path / "Our Rig, new.TOML").write_bytes(raw)
    profile = resolve(str(path))
    assert (profile.source, profile.needs, profile.settings["unit"]) == ("lsl:rig", ("gain",), "µV")
    assert profile.settings["rail_volts"] == 10
    refined = resolve(f"{path}:Other Rig,gain=500,scale=2")
    assert (refined.source, refined.needs) == ("lsl:Other Rig", ())
    assert "unit" not in refined.settings


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "'source' is required"),
        ('source = "usb"', "Unknown source in"),
        ('source = "lsl:a,unit=V"', "without settings"),
        ('source = "lsl"\nformat = 3', "Upgrade"),
        ('source = "lsl"\nchanels = ["C3"]', "Did you mean 'channels'"),
        ('source = "lsl"\nmatch.rate = 1', "Unknown key 'rate'"),
        ('source = "lsl"\ngain = "high"', "gain to be a number"),
        ("source = lsl", "not valid TOML"),
    ],
)
def test_faulty_profiles(tmp_path, content, message):
    (tmp_path / "rig.toml").write_text(content)
    with pytest.raises(RtbciError, match=message):
        open_source(str(tmp_path / "rig.toml"))


@given(st.integers(0, 400), st.integers(0, 20), st.binary(max_size=8))
def test_a_damaged_profile_is_read_or_refused(tmp_path_factory, at, length, junk):
    raw, path = FORMAT_1.read_bytes(), tmp_path_factory.getbasetemp() / "damaged.toml"
    path.write_bytes(raw[:at] + junk + raw[at + length :])
    try:
        assert load_profile(path).source.startswith("lsl:")
    except RtbciError as error:
        assert "damaged.toml" in str(error)
