"""The model behind `rtbci demo`: calibrated on the simulated person, in a few seconds."""

from rtbci.decoding.model import Model
from rtbci.decoding.recipe import DEFAULT_RECIPE, load_recipe
from rtbci.sources.person import PersonSettings, simulate_run
from rtbci.training.fitting import Progress, train


def demo_model(progress: Progress | None = None) -> Model:
    """A model for the source `sim` with its default settings."""
    runs = [simulate_run(PersonSettings(), session, repeats=5) for session in range(2)]
    return train(runs, load_recipe(DEFAULT_RECIPE), progress=progress)
