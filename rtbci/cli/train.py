"""`rtbci train`."""

import logging
from argparse import Namespace

from rtbci.cli.inputs import read_inputs, tell_of_unused
from rtbci.cli.terminal import progress_bar
from rtbci.decoding.model_file import check_destination, save_model
from rtbci.decoding.recipe import DEFAULT_RECIPE, load_recipe
from rtbci.recordings.people import attributed
from rtbci.recordings.selection import check_electrodes
from rtbci.training.fitting import train
from rtbci.training.goal import Goal
from rtbci.training.pooling import always_allowed, check_pooling
from rtbci.training.tables import format_figures

log = logging.getLogger(__name__)


def run(arguments: Namespace) -> None:
    recipe = load_recipe(arguments.recipe or DEFAULT_RECIPE)
    check_destination(arguments.output)
    recordings = read_inputs(arguments.files, arguments)
    tell_of_unused(recordings)
    if arguments.person:
        recordings = [attributed(recording, arguments.person) for recording in recordings]
    if not (arguments.pool or always_allowed(recordings)):
        check_pooling(recordings, "pass --pool")
    check_electrodes(arguments.without, [name for one in recordings for name in one.ch_names])
    scheme, wrong = arguments.scheme or Goal.scheme, arguments.wrong_share
    with progress_bar(f"Training {recipe.name}") as report:
        model = train(
            recordings,
            recipe,
            arguments.false_per_minute,
            report,
            scheme=scheme,
            wrong_share=wrong,
            without=arguments.without,
            pool=True,
        )
    save_model(model, arguments.output)
    print(f"Cross-validated on the training recordings:\n\n{format_figures(recipe.name, model.figures)}")
    print(*model.notes, "", model.verdict, sep="\n")
    log.info("Saved the model as %s.", arguments.output)
