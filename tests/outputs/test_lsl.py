import numpy as np
import pytest

from rtbci.signals import lsl
from tests.receiving import command, opened


@pytest.mark.parametrize(
    ("address", "names"),
    [
        ("lsl", ("rtbci-commands", "rtbci-probabilities")),
        ("lsl:chair", ("chair", "chair-probabilities")),
        ("lsl:arm,probabilities=odds", ("arm", "odds")),
    ],
)
def test_a_plain_inlet_gets_the_word_and_the_numbers(address, names):
    pylsl = lsl.library()
    with opened(address) as output:
        words, numbers = (pylsl.StreamInlet(pylsl.resolve_byprop("name", n, 1, 30)[0]) for n in names)
        for inlet in (words, numbers):
            inlet.open_stream(30)
        output.send(command("right", probabilities={"right": 0.75, "stop": 0.25}))
        output.send(command("stop"))
        assert (words.info(30).type(), words.channel_count) == ("Markers", 1)
        assert numbers.info(30).get_channel_labels() == ["left", "right", "forward", "stop"]
        assert [words.pull_sample(30) for _ in range(2)] == [(["right"], 1.5), (["stop"], 1.5)]
        assert numbers.pull_sample(30) == ([0.0, 0.75, 0.0, 0.25], 1.5)
        assert np.isnan(numbers.pull_sample(30)[0]).all()
