"""Sources of EEG."""

from rtbci.sources.kinds import SOURCES

__all__ = ["SOURCES"]
