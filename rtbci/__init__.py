"""A real-time brain-computer interface. These names and `rtbci.client` are the whole public API.

    runs = [rtbci.read_recording(path) for path in ("run1.xdf", "run2.xdf")]
    rtbci.save_model(rtbci.train(runs), "me.rtbci")

    decoder = rtbci.make_decoder(rtbci.load_model("me.rtbci"), sfreq, ch_names)
    for decision in decoder.push(samples):  # channels × samples, in µV
        print(decision.command)

Each function imports what it needs when it is called, so that importing rtbci costs nothing.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from rtbci.signals.errors import RtbciError
from rtbci.signals.version import VERSION

if TYPE_CHECKING:
    from collections.abc import Sequence
    from pathlib import Path

    from rtbci.decoding.decoder import Decoder
    from rtbci.decoding.model import Model
    from rtbci.signals.recording import Recording

__version__ = VERSION
__all__ = ["RtbciError", "load_model", "make_decoder", "read_recording", "save_model", "train"]


def read_recording(
    path: str | Path,
    labels: str | None = None,
    *,
    sfreq: float | None = None,
    channels: Sequence[str] | None = None,
    unit: str | None = None,
    events: str | Path | None = None,
) -> Recording:
    """Open a recording. The arguments are `--labels`, `--sfreq`, `--channels`, `--unit` and `--events`.

    The result has `sfreq`, `ch_names`, `n_samples`, `events` (each with `onset`, `duration` and `label`),
    `notes` (the reader's warnings) and `read(start, stop)`, which gives channels × samples in µV.
    """
    from rtbci.recordings import reading
    from rtbci.recordings.hints import Hints

    names = None if channels is None else tuple(channels)
    hints = Hints(sfreq, names, unit, events=None if events is None else str(events))
    return reading.read_recording(path, labels, hints)


def train(
    recordings: Sequence[Recording],
    recipe: str | Path | None = None,
    *,
    false_per_minute: float = 1.0,
    wrong_share: float = 0.05,
    scheme: str = "direct",
    pool: bool = False,
) -> Model:
    """Fit a recipe, by name or path, to one person's recordings. `scheme` is direct, scan or best.

    The result has `sfreq`, `ch_names`, `classes`, `scheme`, `switch`, `figures` and `verdict` (with `level`
    and `summary`). `pool` is `--pool`.
    """
    from rtbci.decoding.recipe import DEFAULT_RECIPE, load_recipe
    from rtbci.training import fitting, pooling

    loaded = load_recipe(recipe or DEFAULT_RECIPE)
    if not (pool or pooling.always_allowed(recordings)):
        pooling.check_pooling(recordings, "pass pool=True")
    return fitting.train(
        recordings, loaded, false_per_minute, scheme=scheme, wrong_share=wrong_share, pool=True
    )


def save_model(model: Model, path: str | Path) -> None:
    """Write a model to one file, which holds data and no code."""
    from rtbci.decoding import model_file

    model_file.save_model(model, path)


def load_model(path: str | Path) -> Model:
    """Read a model that `save_model` or `rtbci train` wrote."""
    from rtbci.decoding import model_file

    return model_file.load_model(path)


def make_decoder(model: Model, sfreq: float | None = None, ch_names: Sequence[str] | None = None) -> Decoder:
    """A decoder for a stream with this rate and these channels, by default the model's own.

    Its `push(samples)` returns a decision for each hop completed, with `time`, `command`, `confidence`,
    `reason`, `probabilities` and `offer`. Call its `reset()` after a gap. It has no guard: arming, stale
    data and expiry are then yours to handle.
    """
    from rtbci.decoding.decoder import Decoder

    return Decoder(model, sfreq, ch_names)
