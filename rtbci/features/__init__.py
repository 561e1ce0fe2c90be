"""Features: each turns a window of signal into a vector."""

from rtbci.features.kinds import FEATURES

__all__ = ["FEATURES"]
