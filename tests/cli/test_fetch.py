"""MNE's cache is filled by hand and its downloader replaced, so nothing here reaches the network."""

import shlex

import pooch
import pytest
import requests

from rtbci.cli.parser import make_parser
from tests.support import call


@pytest.fixture
def cache(tmp_path, monkeypatch):
    def offline(*arguments, **options):
        raise requests.ConnectionError("no route\nto host")

    monkeypatch.setattr(pooch.Pooch, "fetch", offline)
    monkeypatch.setenv("_MNE_FAKE_HOME_DIR", str(tmp_path))
    monkeypatch.setenv("MNE_DATASETS_EEGBCI_PATH", str(tmp_path / "my data"))
    folder = tmp_path / "my data/MNE-eegbci-data/files/eegmmidb/1.0.0/S042"
    folder.mkdir(parents=True)
    runs = [folder / f"S042R{number:02}.edf" for number in (4, 6, 8, 10, 12, 14)]
    for run in runs:
        run.touch()
    return runs


def test_a_filled_cache_gives_the_next_command(capsys, cache):
    status, out, err = call(capsys, "fetch", "physionet", 42)
    following = make_parser().parse_args(shlex.split(out.splitlines()[-1])[1:])
    assert (status, following.command, following.files, following.labels) == (
        0,
        "evaluate",
        cache,
        "physionet",
    )
    assert "100%" in err
    line = next(line for line in out.splitlines() if "&&" in line)
    training, driving = (make_parser().parse_args(shlex.split(part)[1:]) for part in line.split("&&"))
    assert (training.files, training.scheme, training.output) == (cache[:4], "best", driving.model)
    assert driving.source == f"person:{cache[4]}+{cache[5]},labels=physionet"


def test_a_failed_download_says_what_to_do_and_keeps_the_other_runs(capsys, cache):
    cache.pop(2).unlink()
    status, out, err = call(capsys, "fetch", "physionet", 42)
    assert (status, out) == (2, "")
    assert "Cannot fetch run 8 of person 42 from physionet.org: no route to host." in err
    assert all(run.exists() for run in cache)


@pytest.mark.parametrize("person", [0, 110])
def test_a_person_out_of_range_is_refused(capsys, cache, person):
    assert call(capsys, "fetch", "physionet", person) == (
        2,
        "",
        f"rtbci: Expected PERSON to be 1 to 109, got {person}.\n",
    )
