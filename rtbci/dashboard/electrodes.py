"""Each electrode's quality, in one word."""

from rtbci.dashboard.scope import Scope
from rtbci.dsp.quality import FAULTS
from rtbci.dsp.survey import MAINS, survey
from rtbci.dsp.windows import hop_samples

GOOD, UNKNOWN = "good", ""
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
