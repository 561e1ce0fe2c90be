import numpy as np
import pytest

from rtbci.recordings.recorded_person import RecordedPerson, playable
from rtbci.signals.errors import RtbciError
from rtbci.signals.recording import Event, Recording
from rtbci.signals.stream import StreamInfo

NAMES = ("early", "left", "noise")


def run(sfreq=100, labels=("stop", "left") * 20, joints=()):
    """A tone marks the first 1.4 s of a trial on one channel, and left on another. Offsets are large."""
    times = np.arange(4 * sfreq * len(labels)) / sfreq
    tone, left = np.sin(2 * np.pi * 20 * times) * 2**0.5, np.repeat(np.array(labels) == "left", 4 * sfreq)
    noise = np.random.default_rng(0).normal(size=len(times)) + 100 * np.sin(times) + 5000
    events = tuple(Event(4.0 * index, 4.0, label) for index, label in enumerate(labels))
    data = np.array([tone * (times % 4 < 1.4), tone * left, noise])
    return Recording.from_array(StreamInfo("run", sfreq, NAMES), data, events, joints)


def power(samples):
    return np.mean(samples**2, axis=1).round(1).tolist()


@pytest.mark.parametrize("recorded_at", [100, 250])
def test_a_new_intention_starts_at_its_cue_and_goes_on_from_later_in_other_trials(recorded_at):
    person = RecordedPerson([run(recorded_at)], NAMES[:2], 100, seed=0)
    assert power(person.generate(2000)) == [0, 0]
    person.imagine(["left"])
    assert power(person.generate(140)[:, 10:]) == [1, 1]
    person.imagine(["left"])
    assert power(person.generate(2000)) == [0, 1]


def test_joints_have_no_step_and_no_dip_in_power():
    person, joints = RecordedPerson([run()], NAMES[2:], 100, seed=0), []
    for turn in range(1500):
        person.imagine(["stop" if turn % 2 else "left"])
        joints.append(person.generate(60 + turn % 200)[0, :40])
    across = np.mean(np.square(joints), axis=0)
    assert across[2:8].mean() == pytest.approx(across[10:].mean(), rel=0.2)
    assert np.abs(joints).max() < 6


def test_the_signal_does_not_depend_on_how_it_is_asked_for():
    whole, pieces = (RecordedPerson([run()], NAMES, 100, seed=3) for _ in range(2))
    assert np.array_equal(whole.generate(1400), np.hstack([pieces.generate(7) for _ in range(200)]))


def test_a_trial_ends_at_a_joint_and_short_ones_are_not_played():
    assert playable([run(labels=("stop", "left"), joints=(650,))]) == {"stop", "left"}
    assert playable([run(labels=("stop", "left"), joints=(550,))]) == {"stop"}


def test_missing_samples_stay_missing_and_spoil_no_others():
    damaged = run(labels=("stop",))
    damaged.read()[2, 200:203] = np.nan
    samples = RecordedPerson([damaged], NAMES, 100).generate(200)
    assert np.isnan(samples).sum(axis=1).tolist() == [0, 0, 3]


def test_a_person_needs_rest():
    with pytest.raises(RtbciError, match=r"trials of rest.*found: left"):
        RecordedPerson([run(labels=("left",))], NAMES, 100)
