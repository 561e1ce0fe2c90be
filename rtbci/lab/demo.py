"""The model behind `rtbci demo`: calibrated on the simulated person, and kept for the next start."""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import numpy as np
from platformdirs import user_cache_path

from rtbci.decoding.model import Model
from rtbci.decoding.model_file import load_model, save_model
from rtbci.decoding.recipe import DEFAULT_RECIPE, load_recipe
from rtbci.lab.engine import Engine
from rtbci.lab.jobs import Progress
from rtbci.signals.bundled import PACKAGE, bundled
from rtbci.signals.errors import RtbciError

SKILL = 1.0
"""Below this the simulated person has lapses, in which a newcomer would watch a chair that stands still."""
SOURCE = f"sim,skill={SKILL:g}"
_KEPT = 4
"""Models, so that a few installations can be used by turns."""


def demo_model(progress: Progress | None = None) -> Model:
    """A model for `SOURCE`."""
    # Importing these takes longer than all the rest of a start with a kept model.
    from rtbci.sources.person import PersonSettings, simulate_run
    from rtbci.training.fitting import train

    runs = [simulate_run(PersonSettings(skill=SKILL), session, repeats=5) for session in range(2)]
    return train(runs, load_recipe(DEFAULT_RECIPE), progress=progress)


def kept_model() -> Model | None:
    """The model that this very code has made before, if it is whole."""
    with suppress(RtbciError, OSError):
        return load_model(_place())
    return None


def keep(model: Model) -> Model:
    """Save it for the next start. Without room for it, that only takes longer."""
    with suppress(RtbciError, OSError):
        path = _place()
        path.parent.mkdir(parents=True, exist_ok=True)
        save_model(model, path)
        for old in sorted(path.parent.glob("demo-*.rtbci"), key=lambda file: file.stat().st_mtime)[:-_KEPT]:
            old.unlink()
    return model


def drive_when_calibrated(engine: Engine, drive: Callable[[Model], None]) -> None:
    """Show the simulated EEG, and send nothing, until a job has made the model."""

    def calibrated(model: Model) -> None:
        keep(model)
        # The operator may have gone on to something else, or pressed stop.
        status = engine.status
        untouched = status.hold == "disarmed" and not (status.model or status.run or status.recording)
        if untouched and status.source and status.source.address == SOURCE:
            drive(model)

    engine.connect(SOURCE, outputs=())
    engine.workshop.start("Calibrating on the simulated person", demo_model, calibrated)


def _place() -> Path:
    """Its name changes with the code, and with numpy, whose random numbers make the simulated person."""
    digest = hashlib.sha256(np.__version__.encode())
    for source in (*sorted(PACKAGE.rglob("*.py")), bundled("models")[DEFAULT_RECIPE]):
        digest.update(hashlib.sha256(source.read_bytes()).digest())
    return user_cache_path("rtbci", appauthor=False) / f"demo-{digest.hexdigest()[:16]}.rtbci"
