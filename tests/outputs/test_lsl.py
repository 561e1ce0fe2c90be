import numpy as np
import pytest

from rtbci.signals.rest import STOPS
from tests.receiving import command, feeding, inlet, opened


@pytest.mark.parametrize(
    ("address", "names"),
    [
        ("lsl", ("rtbci-commands", "rtbci-probabilities", "rtbci-offers")),
        ("lsl:chair", ("chair", "chair-probabilities", "chair-offers")),
        ("lsl:arm,probabilities=odds", ("arm", "odds", "arm-offers")),
    ],
)
def test_a_plain_inlet_gets_the_word_the_numbers_and_the_offer(address, names):
    with opened(address) as output:
        words, numbers, offers = map(inlet, names)
        feeding(*output._outlets)
        output.send(command("stop"))
        output.send(command("right", probabilities={"right": 0.75, "stop": 0.25}, offer="right"))
        assert (words.info(30).type(), words.channel_count) == ("Markers", 1)
        assert numbers.info(30).get_channel_labels() == ["left", "right", "forward", "stop"]
        assert [words.pull_sample(30) for _ in range(2)] == [(["stop"], 1.5), (["right"], 1.5)]
        assert [offers.pull_sample(30) for _ in range(2)] == [([""], 1.5), (["right"], 1.5)]
        assert np.isnan(numbers.pull_sample(30)[0]).all()
        assert numbers.pull_sample(30) == ([0.0, 0.75, 0.0, 0.25], 1.5)


def test_an_inlet_that_comes_in_mid_movement_starts_from_neutral():
    with opened("lsl:joined") as output:
        output.send(command("forward"))
        words = inlet("joined")
        feeding(output._outlets[0])
        for word in ("forward", "stop", "forward", *["stop"] * STOPS, "left"):
            output.send(command(word))
        assert [words.pull_sample(30)[0] for _ in range(STOPS + 4)] == [["stop"]] * (STOPS + 3) + [["left"]]
