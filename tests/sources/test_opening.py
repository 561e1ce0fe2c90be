import pytest

from rtbci.signals.errors import RtbciError
from rtbci.sources.opening import open_source, resolve


@pytest.mark.parametrize(
    ("address", "source", "settings"),
    [
        ("LSL:My Amp, left", "lsl:My Amp, left", {}),
        ("lsl:a,channels=C3,Cz, C4,unit=V,", "lsl:a", {"channels": "C3+Cz+ C4", "unit": "V"}),
        (
            r"file:C:\a,b.edf,labels=T1=left,T2=right,loop=1",
            r"file:C:\a,b.edf",
            {"labels": "T1=left+T2=right", "loop": "1"},
        ),
        (
            r'file:"C:\Doe, J\a.edf",labels=C:\Doe, J\a.toml,events="D:\a,b\c.tsv",loop=1',
            r"file:C:\Doe, J\a.edf",
            {"labels": r"C:\Doe, J\a.toml", "events": r"D:\a,b\c.tsv", "loop": "1"},
        ),
        ("lsl:a,labels=x/1=left,y/2=right", "lsl:a", {"labels": "x/1=left+y/2=right"}),
        ("Neuroscan_Curry:pc:77", "curry:pc:77", {}),
        ("lsl:a.toml", "lsl:a.toml", {}),
    ],
)
def test_addresses(address, source, settings):
    profile = resolve(address)
    assert (profile.source, profile.settings) == (source, settings)


@pytest.mark.parametrize(
    ("address", "message"),
    [
        ("", "Unknown source"),
        ("unicron", "Did you mean 'unicorn'"),
        ("Run1.edf", "give 'file:Run1.edf'"),
        (r"C:\data\Run1.edf", r"give 'file:C:.data.Run1.edf'"),
        (r'"C:\Doe, J\rig.toml",gain=1', r"Cannot read the amplifier profile C:.Doe, J.rig.toml:"),
        ("absent.toml", "Cannot read the amplifier profile"),
        ("grass-lsl", "',channels=C3.Cz.C4,gain=10000'"),
        ("grass-lsl,gain=10,000", "write numbers as 10000"),
        ("powerlab:doc", "nothing follows the colon"),
        ("file:", "path of a recording"),
    ],
)
def test_mistakes(address, message):
    with pytest.raises(RtbciError, match=message):
        open_source(address)
