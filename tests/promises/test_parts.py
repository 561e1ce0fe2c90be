"""The parts that the manual of version 0.1 showed how to add, written as it wrote them."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
import pytest

import rtbci
from rtbci.classifiers import CLASSIFIERS
from rtbci.classifiers.base import log_softmax
from rtbci.features import FEATURES
from rtbci.features.base import Extractor, Features, Layout, WindowExtractor
from rtbci.outputs import OUTPUTS
from rtbci.signals.lsl import now
from rtbci.signals.settings import build
from rtbci.sources import SOURCES
from rtbci.sources.amplifier import open_amplifier
from rtbci.sources.device import PATIENCE, Block, Channel, Header
from rtbci.sources.opening import open_source
from rtbci.sources.wiring import AmplifierSettings
from tests.faults.tones import tone_recording
from tests.support import call


@dataclass(frozen=True)
class Spread(Features):
    def extractor(self, layout: Layout) -> Extractor:
        return WindowExtractor(layout, self.window, lambda window: np.log(window.var(axis=1)))


@dataclass(frozen=True)
class Nearest:
    def fit(self, examples, targets):
        flat = examples.reshape(len(examples), -1)
        return {"means": np.array([flat[targets.labels == n].mean(axis=0) for n in range(targets.n_classes)])}

    def predictor(self, arrays):
        means = arrays["means"]
        return lambda examples: log_softmax(-((examples.reshape(len(examples), 1, -1) - means) ** 2).sum(-1))


def open_acme(target, options):
    return open_amplifier(lambda: Acme(target), build(AmplifierSettings, options, "the Acme source"))


class Acme:
    patience = PATIENCE
    header = Header("Acme", 250.0, (Channel("C3", "uV"), Channel("C4", "uV")))

    def __init__(self, target):
        self.level = float(target)

    def read(self, timeout):
        return Block(np.full((5, 2), self.level), now() - np.arange(5)[::-1] / 250)

    def close(self): ...


class Bell:
    moves_hardware = False
    heard: ClassVar[list] = []

    def __init__(self, target, options, context): ...
    def connect(self): ...
    def disconnect(self): ...

    def send(self, command):
        self.heard.append(command.reason)


class Motor(Bell):
    moves_hardware = True


@pytest.fixture
def model_path(monkeypatch, tmp_path):
    """Of the new feature and classifier, and with too few trials to be fit."""
    monkeypatch.setitem(FEATURES, "spread", f"{__name__}:Spread")
    monkeypatch.setitem(CLASSIFIERS, "nearest", f"{__name__}:Nearest")
    recipe = tmp_path / "own.toml"
    recipe.write_text('features = {kind = "spread", window = 0.5}\nclassifier.kind = "nearest"\n')
    runs = [tone_recording(["left", "stop"] * 4, seed=seed) for seed in range(2)]
    rtbci.save_model(rtbci.train(runs, recipe), tmp_path / "own.rtbci")
    return tmp_path / "own.rtbci"


def test_a_new_feature_and_classifier_train_and_decode(model_path):
    decoder = rtbci.make_decoder(rtbci.load_model(model_path))
    decisions = decoder.push(tone_recording(["stop", "left"], seed=5).read())
    assert (decisions[40].command, decisions[-1].command) == ("stop", "left")


def test_a_new_source_delivers(monkeypatch):
    monkeypatch.setitem(SOURCES, "acme", f"{__name__}:open_acme")
    source = open_source("acme:7,unit=mV")
    assert source.info.ch_names == ("C3", "C4")
    assert (source.read(1).data == 7000).all()
    source.close()


def test_a_new_output_is_sent_to_and_one_with_motors_needs_a_fit_model(model_path, monkeypatch, capsys):
    monkeypatch.setitem(OUTPUTS, "bell", f"{__name__}:Bell")
    monkeypatch.setitem(OUTPUTS, "motor", f"{__name__}:Motor")
    line = ("run", "--source", "sim", "--model", model_path, "--headless", "--arm", "--duration", 0.1)
    assert call(capsys, *line, "--output", "bell")[0] == 0
    assert Bell.heard[-1] == "shutdown"
    status, _, complaint = call(capsys, *line, "--output", "motor")
    assert status == 2 and "--allow-unfit" in complaint
