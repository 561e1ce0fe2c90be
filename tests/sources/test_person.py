import numpy as np
import pytest
from scipy import signal

from rtbci.signals.errors import RtbciError
from rtbci.sources.person import PersonSettings, SimulatedPerson


def power(intention, channel, band, **settings):
    person = SimulatedPerson(PersonSettings(**settings))
    person.intend(intention)
    data = person.generate(40 * 256)[person.info.ch_names.index(channel)]
    frequencies, density = signal.welch(data, 256, nperseg=256)
    return density[(frequencies >= band[0]) & (frequencies <= band[1])].mean()


@pytest.mark.parametrize(("intention", "site"), [("left", "C4"), ("right", "C3"), ("forward", "Cz")])
def test_imagery_weakens_the_rhythm_over_its_own_cortex_most(intention, site):
    left = {c: power(intention, c, (9, 13), skill=1) / power("stop", c, (9, 13)) for c in ("C3", "Cz", "C4")}
    assert min(left, key=left.get) == site and left[site] < 0.6


def test_without_skill_imagery_changes_nothing():
    assert power("left", "C4", (9, 13), skill=0) == power("stop", "C4", (9, 13), skill=0)


def test_the_background_falls_with_frequency_and_the_hum_is_where_it_is_set():
    assert power("stop", "F7", (3, 5)) > 4 * power("stop", "F7", (30, 40))
    assert power("stop", "Pz", (60, 60), mains=60) > 1.5 * power("stop", "Pz", (60, 60), mains=50)


def test_the_signal_depends_on_the_seed_and_not_on_how_it_is_asked_for():
    whole, pieces, other = (SimulatedPerson(PersonSettings(seed=seed)) for seed in (0, 0, 1))
    expected = whole.generate(100)
    np.testing.assert_allclose(np.hstack([pieces.generate(n) for n in (1, 9, 90)]), expected, atol=1e-4)
    assert not np.allclose(other.generate(100), expected, atol=1)


def test_an_unknown_intention_is_refused():
    with pytest.raises(RtbciError, match="intention"):
        SimulatedPerson(PersonSettings()).intend("backward")
