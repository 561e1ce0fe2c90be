"""The flags, names and keys of version 0.1. These lists may grow, and nothing may leave them."""

import inspect
import json
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import rtbci
from rtbci import client
from rtbci.cli.parser import make_parser
from rtbci.decoding.decoder import decode
from tests.support import call

FORMATS = Path(__file__).parents[1] / "formats"
READING = "--labels 1=left --sfreq 250 --channels C3,C4 --unit mV --stream eeg"
LINES = [
    "--network",
    "--network devices",
    "bridge --source sim --name amp --duration 1 --network",
    "calibrate --source sim -o a.xdf --headless --screen 2 --duration 1 --network",
    "calibrate --source sim --output a.xdf --classes left,stop --forward hands --runs 2 --trials 3",
    "calibrate --source sim -o a.xdf --fixation 0 --cue 4 --pause 0 --break 0",
    f"convert a.xdf a.fif {READING}",
    f"decode a.xdf --model m {READING}",
    "demo --headless --duration 1 --screenshot a.png",
    "devices --network",
    f"evaluate a.xdf b.xdf --recipe auto --recipe riemann --pairs --false-per-minute 0 {READING}",
    "evaluate a.xdf --model m --json --report a.html",
    "fetch physionet 42",
    "fetch eegmmidb 42",
    f"info a.xdf --json {READING}",
    "listen",
    "listen ws:8765 --duration 1 --network",
    "recipes",
    f"replay a.xdf --name amp --speed 2 --loop --network {READING}",
    "run --source sim --model m --output lsl --output stdout --record a.xdf",
    "run --source sim --model m --headless --arm --allow-unfit --duration 1 --network",
    f"train a.xdf b.xdf --recipe auto -o m --false-per-minute 2 {READING}",
    "train a.xdf --output m",
]


@pytest.mark.parametrize("line", LINES)
def test_a_command_line_is_understood(line):
    assert not make_parser().parse_known_args(line.split())[1]


@pytest.mark.parametrize(
    ("function", "in_order", "by_name"),
    [
        (rtbci.read_recording, "path labels", "sfreq channels unit"),
        (rtbci.train, "recordings recipe", "false_per_minute"),
        (rtbci.save_model, "model path", ""),
        (rtbci.load_model, "path", ""),
        (rtbci.make_decoder, "model sfreq ch_names", ""),
        (client.commands, "address", "network"),
        (client.messages, "address", "network"),
    ],
)
def test_a_function_takes_its_arguments(function, in_order, by_name):
    names = in_order.split()
    bound = inspect.signature(function).bind(*names, **{name: name for name in by_name.split()})
    assert all(name == value for name, value in bound.arguments.items())


def test_what_the_functions_return_has_its_names():
    recording = rtbci.read_recording(FORMATS / "recording-1.xdf")
    model = rtbci.load_model(FORMATS / "model-1.rtbci")
    decoder = rtbci.make_decoder(model, recording.sfreq, recording.ch_names)
    for thing, names in [
        (recording, "sfreq ch_names n_samples events notes read"),
        (recording.events[0], "onset duration label"),
        (model, "sfreq ch_names classes figures verdict"),
        (model.verdict, "level summary"),
        (decoder, "push reset"),
        (decoder.push(recording.read(0, 64))[0], "time command confidence reason probabilities"),
    ]:
        assert set(names.split()) <= set(dir(thing))


def test_decoding_may_be_spread_over_threads(sim_runs, sim_model):
    recording, model = sim_runs[2].crop(0, 2560), sim_model
    with ThreadPoolExecutor(2) as threads:
        decisions = list(decode(recording, model, threads.map))
    assert any(decision.probabilities for decision in decisions)
    assert decisions == list(decode(recording, model))


def test_a_message_has_its_keys(capsys):
    out = call(capsys, "decode", FORMATS / "recording-1.xdf", "--model", FORMATS / "model-1.rtbci")[1]
    keys = "seq time command confidence reason valid_for probabilities"
    assert set(keys.split()) <= set(json.loads(out.splitlines()[0]))


def test_info_has_its_keys(capsys):
    facts = json.loads(call(capsys, "info", FORMATS / "recording-1.xdf", "--json")[1])
    assert {"file", "format", "simulated", "sfreq", "n_samples", "duration", "channels"} <= set(facts)
    assert {"units", "other_channels", "events", "joints", "warnings"} <= set(facts)
    assert {"amplitude", "missing", "railed", "flat", "artefact"} <= set(facts["quality"][0])
