import pytest

from rtbci.signals.errors import RtbciError
from rtbci.signals.text import MAX_TOML_BYTES, read_toml


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_toml_reads_the_same_however_it_was_saved(tmp_path, encoding, end):
    (tmp_path / "a.toml").write_bytes(f'format = 1{end}unit = "µV"{end}'.encode(encoding))
    assert read_toml(tmp_path / "a.toml", "profile") == {"unit": "µV"}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("format = 2", "Upgrade rtbci"),
        ("a = ", "not valid TOML"),
        ("#" * (MAX_TOML_BYTES + 1), "larger than"),
    ],
    ids=["newer", "broken", "huge"],
)
def test_bad_toml_is_refused(tmp_path, text, message):
    (tmp_path / "a.toml").write_text(text)
    with pytest.raises(RtbciError, match=message):
        read_toml(tmp_path / "a.toml", "profile")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("a = " + "7" * 5000, "thousands of digits"),
        ("a = [0x" + "f" * 5000 + "]", "64 bits"),
        ("a" + ".a" * 60_000 + " = 1", "more than 32 parts"),
        ("[a" + ' . "b"' * 20_000 + "]", "more than 32 parts"),
        ("a = " + "[" * 100 + "]" * 100, "32 deep"),
    ],
    ids=["digits", "hex", "key", "table", "lists"],
)
def test_toml_that_would_exhaust_its_reader_is_refused(tmp_path, content, message):
    (tmp_path / "own.toml").write_text(content, encoding="utf-8")
    with pytest.raises(RtbciError, match=message):
        read_toml(tmp_path / "own.toml", "recipe")
