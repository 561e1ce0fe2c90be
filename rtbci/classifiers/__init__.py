"""Classifiers: each turns features into probabilities."""

from rtbci.classifiers.kinds import CLASSIFIERS

__all__ = ["CLASSIFIERS"]
