"""What time stamps say of rate, gaps and the places of markers, although they jitter and come in bunches."""

from itertools import pairwise

import numpy as np

from rtbci.signals.stream import Array

RESET = 1.0
"""Seconds by which stamps must leap to be more than jitter, whatever follows."""
_JITTER = 0.1
_LASTING = 2.0
"""Seconds over which late stamps would have caught up, had no samples been lost."""
_USUAL_RATES = np.array(
    [100, 125, 128, 160, 200, 250, 256, 300, 400, 500, 512, 600, 1000, 1024, 1200, 2000, 2048]
)


def gaps(stamps: Array) -> list[int]:
    """The samples before which time was lost, or the clock was set back."""
    steps = np.diff(stamps)
    if len(steps) < 2:
        return []
    usual = np.median(steps)
    long = steps > 1.75 * usual
    if usual > 0 and np.count_nonzero(steps < 0.6 * usual) <= 2 and long.sum() <= max(2, len(steps) / 50):
        return (np.flatnonzero(long | (steps < -_JITTER)) + 1).tolist()
    ordinary = steps[np.abs(steps) <= RESET + 2 * abs(usual)]
    period = ordinary.mean() if len(ordinary) else 0.0
    if not period > 0:
        return []
    # Stamps are never early, so the least delay on either side of a step shows whether it lasted.
    delay = stamps - period * np.arange(len(stamps))
    reach = int(np.clip(_LASTING / period, 4, 4096))
    found = [0]
    for at in np.flatnonzero(np.abs(steps - period) > max(_JITTER, 2 * period)) + 1:
        before, after = delay[max(found[-1], at - reach) : at], delay[at : at + reach]
        lasting = (after.min() - before.min()) * np.sign(steps[at - 1] - period)
        # Near the end, the stamps have had no time to catch up.
        if lasting > max(_JITTER if len(after) * period > RESET else RESET, 2 * period):
            found.append(int(at))
    return found[1:]


def smooth(stamps: Array, joints: list[int]) -> Array:
    """The stamps without jitter: a straight line through each stretch between joints."""
    result = stamps.astype(np.float64)
    for start, stop in pairwise([0, *joints, len(stamps)]):
        if stop - start > 2:
            places = np.arange(stop - start) - (stop - start - 1) / 2
            middle = result[start:stop].mean()
            result[start:stop] = middle + places * (places @ (result[start:stop] - middle)) / (
                places @ places
            )
    return result


def measured_rate(stamps: Array, joints: list[int]) -> float | None:
    """Samples a second by the stamps, rounded to the rate that was probably set; None if they stand still."""
    steps = np.delete(np.diff(smooth(stamps, joints)), np.array(joints, int) - 1)
    if not len(steps) or not 1e-9 < steps.mean() < np.inf:
        return None
    rate = float(1 / steps.mean())
    nearest = float(_USUAL_RATES[np.argmin(np.abs(_USUAL_RATES - rate))])
    if abs(rate - round(rate)) < 1e-4 * rate:
        return float(round(rate))
    return nearest if abs(rate - nearest) < 0.005 * rate else float(f"{rate:.6g}")


def rate_doubts(stated: float, measured: float | None) -> list[str]:
    """A note if the stamps contradict the rate."""
    if measured is None or abs(measured - stated) <= 0.03 * stated:
        return []
    return [
        f"It is read at {stated:g} Hz, but its time stamps run at {measured:g} Hz. "
        "If they are right, give that with --sfreq."
    ]


def places_of(times: Array, stamps: Array, sfreq: float) -> Array:
    """Where each time falls among the samples, in samples. Beyond the ends, time runs at `sfreq`."""
    rising = np.maximum.accumulate(stamps)
    outside = times - np.clip(times, rising[0], rising[-1])
    return np.interp(times, rising, np.arange(len(rising))) + outside * sfreq
