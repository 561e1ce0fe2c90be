"""Where commands go."""

from rtbci.outputs.kinds import OUTPUTS

__all__ = ["OUTPUTS"]
