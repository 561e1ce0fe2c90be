"""Small tasks with known answers, and the way through a classifier."""

import numpy as np

from rtbci.signals.learning import Targets


def targets(labels):
    return Targets(labels, np.arange(len(labels)), labels.max() + 1)


def probabilities(classifier, examples, labels, tested):
    return np.exp(classifier.predictor(classifier.fit(examples, targets(labels)))(tested))


def accuracy(classifier, examples, labels):
    """Learn from the first half, and score on the second."""
    half = len(labels) // 2
    found = probabilities(classifier, examples[:half], labels[:half], examples[half:])
    return np.mean(found.argmax(axis=1) == labels[half:])


def clusters(n_classes=2, n_features=4, n_steps=1, size=160, gap=5.0):
    """Each class raises one of the last features, which are of unlike scales."""
    labels = np.arange(size) % n_classes
    examples = np.random.default_rng(0).normal(size=(size, n_steps, n_features))
    examples[np.arange(size), :, -1 - labels] += gap
    return examples * np.logspace(-2, 3, n_features) + 50, labels


def exclusive_or(n_steps=1, size=400):
    """Whether the signs of two inputs agree. With several steps, they are the first two steps'."""
    random = np.random.default_rng(0)
    shape = (size, n_steps, 1 if n_steps > 1 else 2)
    examples = random.choice([-1, 1], shape) * random.uniform(0.5, 1, shape)
    return examples, (examples.reshape(size, -1)[:, :2].prod(axis=1) > 0).astype(int)
