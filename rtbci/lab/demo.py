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
from rtbci.signals.bundled import PACKAGE, bundled
from rtbci.signals.errors import RtbciError

SKILL = 1.0
"""Below this the simulated person has lapses, in which a newcomer would watch a chair that stands still."""
SOURCE = f"sim,skill={SKILL:g}"
_KEPT = 4
"""Models, so that a few installations can be used by turns."""


def demo_model(progress: Callable[[float, str], None] | None = None) -> Model:
    """A model for `SOURCE`."""
    # Importing these takes longer than all the rest of a start with a kept model.
    from rtbci.sources.person import PersonSettings, simulate_run
    from rtbci.training.fitting import train

    runs = [simulate_run(PersonSettings(skill=SKILL), session, repeats=5) for session in range(2)]
    return train(runs, load_recipe(DEFAULT_RECIPE), progress=progress)


def kept_model(make: Callable[[], Model]) -> Model:
    """The model that this very code has made before, if it is whole; else a new one, which is kept."""
    sources = [*sorted(PACKAGE.rglob("*.py")), bundled("models")[DEFAULT_RECIPE]]
    path = user_cache_path("rtbci", appauthor=False) / f"demo-{fingerprint(sources)}.rtbci"
    with suppress(RtbciError, OSError):
        return load_model(path)
    model = make()
    # Without room for it, the demo only takes longer to start.
    with suppress(RtbciError, OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        save_model(model, path)
        for old in sorted(path.parent.glob("demo-*.rtbci"), key=lambda file: file.stat().st_mtime)[:-_KEPT]:
            old.unlink()
    return model


def fingerprint(sources: list[Path]) -> str:
    """Changes with any of these files, and with numpy, whose random numbers make the simulated person."""
    digest = hashlib.sha256(np.__version__.encode())
    for path in sources:
        digest.update(hashlib.sha256(path.read_bytes()).digest())
    return digest.hexdigest()[:16]
