"""Finding lost samples by an amplifier's own counter."""

import numpy as np

from rtbci.signals.stream import Array


class LossCounter:
    """Learns the counter's step and range as it goes, since boards count in many ways.

    One that ever repeats a value counts packets, or has outgrown its type, and is no longer believed.
    Nor is one that holds anything but whole numbers.
    """

    def __init__(self) -> None:
        self._previous: float | None = None
        self._step, self._low, self._high = np.inf, np.inf, -np.inf
        self._trusted = True

    def __call__(self, counts: Array) -> Array:
        """How many samples are missing before each of these."""
        first = self._previous is None
        values = np.concatenate(
            (counts[:1] if self._previous is None else (self._previous,), counts), dtype=float
        )
        self._previous = values[-1]
        whole = np.isfinite(values) & (values == values.round())
        self._trusted &= bool(whole.all() and (values[1:] != values[:-1])[int(first) :].all())
        if not self._trusted:
            return np.zeros(len(counts))
        steps = values[1:] - values[:-1]
        self._low, self._high = min(self._low, values.min()), max(self._high, values.max())
        self._step = steps[steps > 0].min(initial=self._step)
        missing = np.where(steps < 0, (steps + self._high - self._low) / self._step, steps / self._step - 1)
        return np.maximum(missing, 0).round()
