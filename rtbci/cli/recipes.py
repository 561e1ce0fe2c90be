"""`rtbci recipes`."""

import sys
from argparse import Namespace
from importlib.util import find_spec

from rtbci.classifiers.networks.backend import INSTALL, NeedsTorch
from rtbci.decoding.recipe import DEFAULT_RECIPE, load_recipe
from rtbci.signals.bundled import bundled


def run(arguments: Namespace) -> None:
    paths = bundled("models")
    width, has_torch = max(map(len, paths)), find_spec("torch") is not None
    for name in sorted(paths, key=lambda name: name != DEFAULT_RECIPE):
        recipe = load_recipe(name)
        line = f"{name:<{width}}  {recipe.description}"
        if name == DEFAULT_RECIPE:
            line += " (default)"
        if not has_torch and any(isinstance(member.classifier, NeedsTorch) for member in recipe.members):
            line += " (needs torch)"
        print(line)
    print(f"To change one, copy its file from {paths[DEFAULT_RECIPE].parent}.", file=sys.stderr)
    if not has_torch:
        print(f"torch is missing. {INSTALL}", file=sys.stderr)
