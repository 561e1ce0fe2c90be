import json
import subprocess
import sys

import pytest

import rtbci
from rtbci.cli.main import main
from rtbci.recordings.export import export
from rtbci.sources.person import PersonSettings, simulate_run
from tests.support import call

CHANNELS = "F7+F3+Fz+F4+F8+T7+C3+Cz+C4+T8+P7+P3+Pz+P4+P8"


@pytest.fixture(scope="module")
def folder(sim_runs, tmp_path_factory):
    folder = tmp_path_factory.mktemp("runs")
    for number, run in enumerate(sim_runs):
        export(run if number < 2 else run.crop(0, 2560), folder / f"run{number}.edf")
    (folder / "junk.edf").write_text("no EEG")
    return folder


def test_train_and_decode(capsys, folder, monkeypatch):
    monkeypatch.chdir(folder)
    status, out, err = call(capsys, "train", "run0.edf", "run1.edf", "--recipe", "riemann", "-o", "me.rtbci")
    assert status == 0
    assert "Balanced accuracy" in out and "Works: " in out
    assert "100%" in err
    status, out, _ = call(capsys, "decode", "run2.edf", "--model", "me.rtbci")
    messages = [json.loads(line) for line in out.splitlines()]
    assert [message["seq"] for message in messages] == list(range(160))
    assert list(messages[0]) == [
        "seq",
        "time",
        "command",
        "confidence",
        "reason",
        "valid_for",
        "probabilities",
        "offer",
        "sender",
        "simulated",
    ]
    assert (messages[0]["reason"], messages[0]["probabilities"]) == ("warming_up", None)
    assert messages[-1]["time"] == pytest.approx(10 - 1 / 256)
    assert sum(messages[-1]["probabilities"].values()) == pytest.approx(1, abs=1e-5)


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("train absent.edf -o m", "no recording at absent.edf"),
        ("train junk.edf -o m", "junk.edf"),
        ("train run0.edf --recipe reimann -o m", "Did you mean 'riemann'"),
        ("train run0.edf -o absent/m", "folder absent is missing"),
        ("train run0.edf -o run1.edf", "left alone"),
        ("train run0.edf --labels left=up -o m", "Unknown command 'up'"),
        ("train run2.edf -o m", "Too few trials"),
        ("decode run0.edf --model absent", "no model at absent"),
        ("decode run0.edf --model run0.edf", "no rtbci model"),
    ],
)
def test_a_mistake_gives_one_message(capsys, folder, monkeypatch, command, message):
    monkeypatch.chdir(folder)
    assert main(command.split()) == 2
    out, err = capsys.readouterr()
    assert (out, len(err.splitlines())) == ("", 1)
    assert message in err


@pytest.fixture(scope="module")
def model_at_250_hz(tmp_path_factory):
    """The synthetic board's rate. At another, scipy would design a resampler."""
    path = tmp_path_factory.mktemp("model") / "250.rtbci"
    rtbci.save_model(rtbci.train([simulate_run(PersonSettings(sfreq=250), 0, repeats=5)]), path)
    return path


@pytest.mark.parametrize(
    ("arguments", "unwanted"),
    [
        ("--help", "numpy"),
        (
            f"run --source brainflow:synthetic,channels={CHANNELS} --headless --duration 0.2 --model",
            "scipy torch mne pyriemann sklearn PySide6 matplotlib",
        ),
    ],
)
def test_heavy_libraries_load_only_where_used(model_at_250_hz, arguments, unwanted):
    command = [sys.executable, "-X", "importtime", "-m", "rtbci", *arguments.split(), model_at_250_hz]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "rtbci.cli.parser" in loaded
    assert not loaded & set(unwanted.split())
