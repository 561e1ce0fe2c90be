import numpy as np
import pytest

import rtbci
from rtbci.decoding.scorer import Scorer
from rtbci.decoding.views import views_of
from rtbci.sources.person import PersonSettings, simulate_run

RECIPE = """
[features]
kind = "tangent"
[classifier]
kind = "discriminant"
[[members]]
features = { bands = [[8, 14]], window = 1 }
[[members]]
features = { bands = [[8, 30]], delay = 0.02 }
[[members]]
features = { bands = [[14, 20], [20, 30]], taper = true }
[[members]]
signal = { span = 3 }
"""


def test_members_score_together_as_each_does_alone(tmp_path):
    (tmp_path / "four.toml").write_text(RECIPE)
    run = simulate_run(PersonSettings(channels=19, sfreq=128), 0, repeats=4)
    model, signal = rtbci.train([run], tmp_path / "four.toml"), run.read(0, 6 * 128)
    assert [view.places for view in views_of(model.members, model.ch_names)] == [[0, 2], [1], [3]]

    def last(members):
        return list(Scorer(members, model.layout, run.info).push(signal))[-1].log_probabilities

    alone = np.vstack([last([member]) for member in model.members])
    assert last(model.members) == pytest.approx(alone, abs=1e-3)
