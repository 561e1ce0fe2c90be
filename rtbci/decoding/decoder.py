"""Samples in, decisions out: the one object that training, evaluation and the live loop all run."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from rtbci.control.evidence import Evidence
from rtbci.decoding.estimator import Estimator
from rtbci.decoding.model import Model
from rtbci.decoding.scorer import Mapper, Score, Scorer
from rtbci.signals.channels import normalise_all
from rtbci.signals.commands import STOP, Decision
from rtbci.signals.recording import Recording
from rtbci.signals.stream import Array, StreamInfo

UNFAMILIAR = "the signal is unlike that of the calibration"


class Decider:
    """The cheap half of the decoder, from scores to decisions. Training replays stored scores through it."""

    def __init__(self, model: Model, sfreq: float) -> None:
        self._classes, self.sfreq = model.classes, sfreq
        self._estimator = Estimator(
            model.calibration, model.classes, model.recipe.adaptation, model.hop_seconds
        )
        self._evidence = Evidence(model.classes, model.operating_point, model.hop_seconds)

    def reset(self) -> None:
        self._estimator.reset()
        self.empty_window()

    def empty_window(self) -> None:
        self._evidence.reset()

    def decide(self, score: Score) -> Decision:
        time = score.sample / self.sfreq
        if score.log_probabilities is None:
            self.empty_window()
            if score.problem:
                return Decision(score.sample, time, STOP, 0.0, "bad_signal", detail=score.problem)
            return Decision(score.sample, time, STOP, 0.0, "warming_up")
        estimate, familiar = self._estimator.update(score)
        command, confidence, reason = self._evidence.update(estimate)
        detail = UNFAMILIAR if command == STOP and familiar < 0.5 else ""
        return Decision(
            score.sample,
            time,
            command,
            confidence,
            "uncertain" if detail else reason,
            dict(zip(self._classes, estimate, strict=True)),
            self._evidence.levels,
            detail,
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
