"""`rtbci train`."""

from argparse import Namespace

from rtbci.cli.inputs import read_input
from rtbci.cli.terminal import progress_bar
from rtbci.decoding.model_file import save_model
from rtbci.decoding.recipe import DEFAULT_RECIPE, load_recipe
from rtbci.signals.files import check_writable
from rtbci.training.fitting import train


def run(arguments: Namespace) -> None:
    recipe = load_recipe(arguments.recipe or DEFAULT_RECIPE)
    check_writable(arguments.output)
    recordings = [read_input(path, arguments) for path in arguments.files]
    with progress_bar(f"Training {recipe.name}") as report:
        model = train(recordings, recipe, arguments.false_per_minute, report)
    save_model(model, arguments.output)
    print(model.figures)
