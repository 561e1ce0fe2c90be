"""A format that gets a new version gets a file of it. The tests of each reader say what the files hold."""

import importlib
from pathlib import Path

import pytest

FORMATS = Path(__file__).parents[1] / "formats"


@pytest.mark.parametrize(
    ("pattern", "module"),
    [
        ("model-{}.rtbci", "rtbci.decoding.model_file"),
        ("recording-{}.xdf", "rtbci.recordings.xdf_layout"),
        ("recipe-{}.toml", "rtbci.decoding.recipe"),
        ("profile-{}.toml", "rtbci.sources.profiles"),
        ("description-{}.toml", "rtbci.recordings.description"),
        ("note-{}.run.json", "rtbci.lab.run_note"),
        ("dashboard-{}.ini", "rtbci.dashboard.preferences"),
    ],
)
def test_every_version_has_a_file(pattern, module):
    if "dashboard" in module:
        pytest.importorskip("PySide6.QtCore", exc_type=ImportError)
    versions = range(1, importlib.import_module(module).FORMAT + 1)
    assert [version for version in versions if not (FORMATS / pattern.format(version)).is_file()] == []
