"""Simulated signal, and ways to spoil it."""

import numpy as np

import rtbci
from rtbci.sources.person import PersonSettings, SimulatedPerson

SFREQ = 256


def act(*steps, session=7):
    """Channels × samples of the person whom `sim_model` knows, from intentions and their seconds."""
    person, blocks = SimulatedPerson(PersonSettings(skill=1.0), session), []
    for intention, seconds in steps:
        person.intend(intention)
        blocks.append(person.generate(round(seconds * SFREQ)))
    return np.hstack(blocks).astype(float)


NAMES = SimulatedPerson(PersonSettings()).info.ch_names
C3, CZ = NAMES.index("C3"), NAMES.index("Cz")


def hum(shape, microvolts, hertz=50.1, sfreq=SFREQ):
    """Mains with its harmonics, at another strength and phase on each channel."""
    random, times = np.random.default_rng(1), np.arange(shape[1]) / sfreq
    return sum(
        microvolts
        * share
        * random.uniform(0.6, 1, (shape[0], 1))
        * np.sin(2 * np.pi * multiple * hertz * times + random.uniform(0, 6, (shape[0], 1)))
        for multiple, share in ((1, 1), (2, 0.05), (3, 0.1))
    )


def decide(model, samples, sfreq=SFREQ):
    return rtbci.make_decoder(model, sfreq, NAMES).push(samples)


def after(decisions, seconds):
    return [decision for decision in decisions if decision.time >= seconds]


def share(decisions, command):
    return np.mean([decision.command == command for decision in decisions])
