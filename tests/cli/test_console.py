import os
from subprocess import PIPE

from rtbci.cli.windows_console import expand_wildcards
from tests.support import rtbci_process


def test_wildcards_are_expanded_in_order_and_brackets_are_part_of_a_name(tmp_path):
    for name in ("b.xdf", "a[1].xdf", "a1.xdf", "c.txt"):
        (tmp_path / name).touch()
    found = expand_wildcards([tmp_path / name for name in ("?.xdf", "a[1]*", "*.edf", "a*.xdf")])
    assert sorted(path.name for path in found[3:]) == ["a1.xdf", "a[1].xdf"]
    assert [path.name for path in found[:3]] == ["b.xdf", "a[1].xdf", "*.edf"]


def test_a_letter_that_the_code_page_lacks_is_escaped(tmp_path):
    (path := tmp_path / "a.csv").write_text("C3,Ж\n" + "1.5,2\n3,-4\n" * 300, encoding="utf-8")
    pipe = {"stdout": PIPE, "encoding": "cp1252", "env": os.environ | {"PYTHONIOENCODING": "cp1252"}}
    with rtbci_process("info", path, "--sfreq", 250, "--unit", "uV", **pipe) as process:
        assert "\\u0416" in process.communicate()[0] and process.returncode == 0
