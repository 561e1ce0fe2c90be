"""Samples in, decisions out: the one object that training, evaluation and the live loop all run."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from rtbci.control.evidence import Evidence
from rtbci.control.scanning import Scanner
from rtbci.decoding.estimator import Estimator
from rtbci.decoding.model import Model
from rtbci.decoding.scorer import NO_NUMBER, Mapper, Score, Scorer
from rtbci.signals.channels import normalise_all
from rtbci.signals.commands import STOP, Decision, Reason
from rtbci.signals.recording import Recording
from rtbci.signals.stream import Array, StreamInfo

UNFAMILIAR = "the signal is unlike that of the calibration"
OPENING = "learning what rest looks like today: relax"


def switch_contrast(switch: Sequence[str], classes: Sequence[str]) -> Array:
    """The weights that make the switch's score of the classes' logits: their mean, less that of stop."""
    return np.array([(name in switch) / len(switch) - (name == STOP) for name in classes])


class Decider:
    """The cheap half of the decoder, from scores to decisions. Training replays stored scores through it.

    `hop_seconds` is the time from one score to the next, if that is not the model's hop.
    """

    def __init__(self, model: Model, sfreq: float, hop_seconds: float | None = None) -> None:
        hop = hop_seconds or model.hop_seconds
        self._classes, self.sfreq = model.classes, sfreq
        self._estimator = Estimator(model.calibration, model.classes, model.recipe.adaptation, hop)
        self._evidence = Evidence(model.classes, model.operating_point, hop)
        self._scanner = Scanner(model.scanning, hop) if model.scanning else None
        if model.scanning:
            self._switch = np.outer(model.calibration.weights, switch_contrast(model.switch, model.classes))

    def reset(self) -> None:
        self._estimator.reset()
        self._evidence.reset()
        if self._scanner:
            self._scanner.reset()

    def empty_window(self) -> None:
        self._evidence.reset()
        if self._scanner:
            self._scanner.empty_window()

    def decide(self, score: Score) -> Decision:
        time, scanner = score.sample / self.sfreq, self._scanner
        if score.log_probabilities is None:
            self.empty_window()
            if scanner and score.problem:
                scanner.unlearn()
            reason: Reason = "bad_signal" if score.problem else "warming_up"
            offer = scanner.offer if scanner else None
            return Decision(score.sample, time, STOP, 0.0, reason, detail=score.problem, offer=offer)
        estimate, familiar = self._estimator.update(score)
        if math.isnan(sum(estimate)):
            return self.decide(Score(score.sample, None, NO_NUMBER))
        if scanner:
            # The scanner follows the drift of rest itself, so it takes the scores as they are.
            raw = float(np.vdot(self._switch, score.log_probabilities))
            if self._estimator.opening:
                scanner.take_for_rest(raw)
            command, confidence, reason = scanner.update(raw, familiar)
        else:
            command, confidence, reason = self._evidence.update(estimate)
        detail = UNFAMILIAR if command == STOP and familiar < 0.5 else ""
        detail = OPENING if detail and self._estimator.opening else detail
        return Decision(
            score.sample,
            time,
            command,
            confidence,
            "uncertain" if detail else reason,
            dict(zip(self._classes, estimate, strict=True)),
            (scanner or self._evidence).levels,
            detail,
            scanner.offer if scanner else None,
        )


class Decoder:
    """Decodes a stream with a model. It is causal, and any split of the samples gives the same decisions.

    `sfreq` and `ch_names` describe the stream and default to the model's. Another rate is resampled, and
    channels are picked by name. `rails` gives each channel's clipping level in µV, if it is known.
    """

    def __init__(
        self,
        model: Model,
        sfreq: float | None = None,
        ch_names: Sequence[str] | None = None,
        *,
        rails: Sequence[float] | None = None,
        each: Mapper = map,
    ) -> None:
        names = model.ch_names if ch_names is None else normalise_all(ch_names)
        rate = model.sfreq if sfreq is None else sfreq
        stream = StreamInfo("The signal", rate, names, None if rails is None else tuple(rails))
        self._scorer = Scorer(model.members, model.layout, stream, each)
        self._decider = Decider(model, rate)

    def reset(self) -> None:
        """Forget the past: the window, and all that was learnt of this signal."""
        self._scorer.reset()
        self._decider.reset()

    def empty_window(self, stream: StreamInfo | None = None) -> None:
        """Go on after a gap, with what was learnt of this signal. Samples are counted from 0 again.

        `stream` describes what follows, if the amplifier has come back with another rate or montage.
        """
        self._scorer.empty_window(stream)
        self._decider.empty_window()
        if stream is not None:
            self._decider.sfreq = stream.sfreq

    def prepare(self) -> None:
        """Do now what the next hop would else do first. It changes no decision, and only saves latency."""
        self._scorer.prepare()

    def push(self, samples: Array) -> list[Decision]:
        """Take channels × samples in µV, and return a decision for each hop that they complete."""
        return [self._decider.decide(score) for score in self._scorer.push(np.asarray(samples))]


def decode(recording: Recording, model: Model, each: Mapper = map) -> Iterator[Decision]:
    """The decisions for a whole recording, timed from its start. No window spans a joint."""
    model.check(recording)
    decoder = Decoder(model, recording.sfreq, recording.ch_names, rails=recording.info.rails, each=each)
    for start, stop in recording.segments():
        decoder.empty_window()
        for block in recording.blocks(start, stop):
            for decision in decoder.push(block):
                sample = start + decision.sample
                yield replace(decision, sample=sample, time=sample / recording.sfreq)
