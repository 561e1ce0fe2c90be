"""What the quality check finds in a stretch of signal, summed up for each channel."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from rtbci.dsp.gaps import is_missing
from rtbci.dsp.quality import FAULTS, FLAT_HOPS, QualityCheck
from rtbci.dsp.windows import hop_samples
from rtbci.signals.recording import Recording
from rtbci.signals.stream import Array, StreamInfo

MAINS = 20.0
"""µV RMS of hum. It is taken out, but tells of a poor contact."""
NOISY = 50.0
"""µV RMS in a typical quarter second, hum apart. A blink does not reach it; a loose electrode does."""
_ROUGHER = 4.0
"""Times the median electrode's changes from sample to sample, which is noisy too."""
_PIECE = 10.0
THOROUGH = 300.0
"""A recording is judged on all of so many seconds, and on as much spread over a longer one."""
_SLOWEST = 32.0
"""Hz. A slower signal is no EEG, and is judged as though it had this rate."""


@dataclass(frozen=True)
class Survey:
    """Arrays have an entry for each channel."""

    shares: dict[str, Array]
    """For each of `FAULTS`, the share of the time that it lasts."""
    own_share: Array
    """The share with a fault other than a bridge, of the time when some channel has none."""
    latest: dict[str, Array]
    """The faults at the end."""
    lost: Array
    """The share of samples that are missing, whether they can be filled in or not."""
    mains: Array
    """Typical hum in µV RMS."""
    noisy: Array
    bridges: dict[tuple[str, str], float]
    """The share of the time that each pair is found bridged."""
    close: list[tuple[str, str]]
    """The pairs that are bridged for much of the time, or nearly."""


def survey(info: StreamInfo, stretches: Iterable[Array]) -> Survey:
    """Judge continuous stretches of channels × samples in µV, as the decoder would."""
    names, sfreq = info.ch_names, max(info.sfreq, _SLOWEST)
    check, hop = QualityCheck(names, sfreq, info.rails), hop_samples(sfreq)
    times = {word: np.zeros(len(names)) for word in FAULTS}
    own, lost, near = np.zeros(len(names)), np.zeros(len(names)), np.zeros((len(names), len(names)), int)
    bridges: Counter[tuple[int, int]] = Counter()
    faults: dict[str, Array] = {}
    hums, spreads, changes = [], [], []
    total = shared = hops = 0
    for stretch in stretches:
        check.reset()
        mended = np.array(stretch, np.float64)
        lost += is_missing(mended).sum(axis=1)
        for start in range(0, mended.shape[1], hop):
            part = mended[:, start : start + hop]
            was_flat = faults.get("flat", False) if start else False
            part[:], faults, _ = check(part)
            if "flat" in faults:
                # It has been flat for a few hops by the time that this shows.
                times["flat"] += (faults["flat"] > was_flat) * (FLAT_HOPS - 1) * hop
            bad = np.zeros(len(names), bool)
            for word, where in faults.items():
                times[word] += where * part.shape[1]
                bad |= where & (word != "bridged")
            # Where every channel fails at once, the fault is the stream's and no electrode's.
            if not bad.all():
                own, shared = own + bad, shared + 1
            total, hops = total + part.shape[1], hops + 1
            near += check.contact.nearly_bridged
            bridges.update(check.contact.bridges)
            hums.append(check.hum.levels)
        if whole := mended.shape[1] // (4 * hop) * 4 * hop:
            quarters = mended[:, :whole].reshape(len(names), -1, 4 * hop)
            spreads += list(quarters.std(axis=2).T)
            changes += list(np.abs(np.diff(quarters)).mean(axis=2).T)
    spread, change, mains = (np.median(each or [0 * own], axis=0) for each in (spreads, changes, hums))
    close = {tuple(pair) for pair in np.argwhere(np.triu(near > 0.2 * hops, 1)).tolist()}
    close |= {pair for pair, count in bridges.items() if count > 0.02 * hops}
    return Survey(
        {word: np.minimum(1, time / max(1, total)) for word, time in times.items()},
        own / shared if shared > 0.05 * hops else np.ones(len(names)),
        faults,
        lost / max(1, total),
        mains,
        (spread > NOISY) | (change > _ROUGHER * np.median(change[change > 0] if change.any() else 0)),
        {(names[one], names[other]): count / hops for (one, other), count in sorted(bridges.items())},
        [(names[one], names[other]) for one, other in sorted(close)],
    )


def excerpts(recording: Recording, seconds: float = THOROUGH) -> Iterator[Array]:
    """The continuous stretches on which a recording is judged."""
    spans: Sequence[tuple[int, int]] = recording.segments()
    if recording.duration > seconds:
        length = max(1, round(_PIECE * recording.sfreq))
        spans = [(at, min(at + length, stop)) for start, stop in spans for at in range(start, stop, length)]
        wanted = round(len(spans) * seconds / recording.duration)
        spans = [spans[index] for index in np.linspace(0, len(spans) - 1, max(1, wanted)).round().astype(int)]
    return (recording.read(start, stop) for start, stop in spans)
