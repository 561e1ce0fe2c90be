"""Each electrode's quality, in one word."""

from collections.abc import Sequence

from rtbci.dashboard.scope import Scope
from rtbci.dsp.quality import FAULTS
from rtbci.dsp.survey import MAINS, survey
from rtbci.dsp.windows import hop_samples
from rtbci.signals.errors import listing

GOOD, UNKNOWN, LEFT_OUT = "good", "", "left out"
ADVICE = {
    "missing": "Check the link.",
    "railed": "Refit, add gel.",
    "flat": "Check the lead.",
    "hum": "No contact: refit.",
    "artefact": "Keep still, fix the lead.",
    "bridged": "Wipe off the gel between.",
    "mains": "Add gel, check the ground.",
    "noisy": "Relax the jaw, refit.",
}
FATAL = tuple(FAULTS)
"""These stop the decoder, if the model uses the electrode."""
_SECONDS = 2.0


def judge(scope: Scope) -> list[str]:
    """A word for each channel: `GOOD`, a key of `ADVICE`, or `UNKNOWN` until there is enough signal."""
    info, raw = scope.info, scope.raw(_SECONDS)
    if raw.shape[1] < info.sfreq:
        return [UNKNOWN] * len(raw)
    found = survey(info, [raw[:, raw.shape[1] % hop_samples(info.sfreq) :]])
    # A passing fault stays on show for long enough to be read.
    passed = {word: shares > 0 for word, shares in found.shares.items()}
    words = [*found.latest.items(), *passed.items(), ("mains", found.mains > MAINS), ("noisy", found.noisy)]
    return [next((word for word, where in words if where[row]), GOOD) for row in range(len(raw))]


def findings(names: Sequence[str], quality: Sequence[str]) -> list[tuple[str, str]]:
    """Each word that applies, with a sentence on it, the worst first."""
    found = {
        word: [n for n, own in zip(names, quality, strict=True) if own == word]
        for word in (*ADVICE, LEFT_OUT)
    }
    lines = [
        (word, f"{word.capitalize()}: {listing(who, 4)}. {ADVICE.get(word, '')}".strip())
        for word, who in found.items()
        if who
    ]
    if GOOD not in quality:
        return lines or [(UNKNOWN, "Waiting for signal.")]
    return lines or [(GOOD, f"All {len(quality)} electrodes are good.")]
