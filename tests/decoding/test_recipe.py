from pathlib import Path

import pytest

from rtbci.decoding.recipe import load_recipe, parse_recipe
from rtbci.signals.errors import RtbciError

PARTS = {"features": {"kind": "tangent"}, "classifier": {"kind": "logistic"}}


def test_a_recipe_of_format_1_opens_with_members_inheriting_the_top():
    recipe = load_recipe(Path(__file__).parents[1] / "formats" / "recipe-1.toml")
    first, second = recipe.members
    assert (first.features.window, second.features.window, second.weight) == (2, 1, 0.5)
    assert first.signal == second.signal
    assert (recipe.training.linger, recipe.adaptation.seconds, recipe.evidence.enter) == (0.5, 20, 0.9)
    assert parse_recipe(recipe.to_table(), recipe.name) == recipe


def test_a_recipe_of_format_2_opens_with_the_keys_that_it_added():
    recipe = load_recipe(Path(__file__).parents[1] / "formats" / "recipe-2.toml")
    assert (recipe.adaptation.align, recipe.adaptation.opening) == (True, 10)
    assert (recipe.evidence.margin, recipe.evidence.left_out) == (0.5, ("forward",))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"clasifier": {}}, "Did you mean 'classifier'"),
        ({"features": {"kind": "tangnet"}}, "Did you mean 'tangent'"),
        ({"features": {"kind": "tangent", "windw": 1}}, "Did you mean 'window'"),
        ({"features": {"knid": "tangent"}}, "found 'knid'"),
        ({"evidence": {"enter": 0.6, "leave": 0.7}}, "at most enter"),
        ({"members": [{"weight": 0}]}, "weight"),
    ],
)
def test_mistakes_are_named(change, message):
    with pytest.raises(RtbciError, match=message):
        parse_recipe(PARTS | change, "mine")
