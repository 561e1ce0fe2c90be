"""Reading the model named on the command line."""

import logging
from argparse import Namespace

from rtbci.decoding.model import Model
from rtbci.decoding.model_file import load_model
from rtbci.decoding.without import without
from rtbci.recordings.selection import among, check_electrodes
from rtbci.signals.channels import grid
from rtbci.signals.errors import listing

log = logging.getLogger(__name__)


def read_model(arguments: Namespace) -> Model:
    """Load `--model`, for use `--without` some electrodes."""
    model = load_model(arguments.model)
    known = (*model.origin.cap, *model.ch_names, *model.missing)
    # A model of format 1 does not know its whole cap.
    check_electrodes([name for name in arguments.without if not grid(name.strip())], known)
    if unused := [name for name in arguments.without if not among((*model.ch_names, *model.missing), [name])]:
        log.warning("The model does not use %s anyway.", listing(unused))
    return without(model, arguments.without)
