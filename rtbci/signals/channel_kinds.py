"""Telling EEG from the counters, triggers and sensors that amplifiers and files mix in with it."""

import re
from typing import Literal

import numpy as np

from rtbci.signals.channels import grid, normalise
from rtbci.signals.stream import Array

Kind = Literal["eeg", "body", "trigger", "label", "counter", "validity", "time", "other"]
"""`body` is a voltage from eyes, heart or muscles. A `trigger` rests at 0; a `label` names each sample."""

UNICORN = (
    *("Fz", "C3", "Cz", "C4", "Pz", "PO7", "Oz", "PO8"),
    *(f"{sensor} {axis}" for sensor in ("Accelerometer", "Gyroscope") for axis in "XYZ"),
    *("Battery Level", "Counter", "Validation Indicator"),
)
"""What the g.tec Unicorn sends, without naming it. Its cap has fixed places."""

# Each pattern must match whole words of a name in lower case. The first that does decides.
_WORDS: dict[Kind, str] = {
    "validity": r"valid(ation|ity)?",
    "other": r"(event|marker) (date|duration|time|index)|sampl(e|ing) ?(rate|frequency)|delta ?time",
    "trigger": r"trig(ger)?s?|trg|status|sti|stim(ulus|ulation)?s?|markers?|mrk|events?|ttl|digital ios?"
    r"|annotations?|cues?|(stimulus|target|event)code",
    "label": r"labels?|class(es|label)?|target|condition|task|state|command|direction",
    "time": r"time ?(stamp)?s?|^ts?$|^(milli)?sec(ond)?s?$|^ms$|datetime|clock|elapsed|zeit|temps|tiempo",
    "counter": r"count(er)?|cnt|index|idx|^samples?( (no|nr|num|number|id))?$|pack(age|et)|seq(uence)?"
    r"|^(n|no|nr|id|row|frame)$|^unnamed 0$",
    "body": r"[hvlr]?eog[hvlr]?|[hv]eo[lru]?|e[ck]g|emg|loc|roc|chin",
    "eeg": r"eeg",
}
_SENSORS = (
    r"acc(el|elerometer|eleration)?[xyz]?|gyro?(scope)?[xyz]?|mag(netometer)?[xyz]?|^[xyz]$|quat(ernion)?"
    r"|batt(ery)?|link|quality|cq|rssi|pow|imp(edances?)?|aux|analog|digital|other|not used|unused|misc|erg"
    r"|gsr|eda|resp(iration)?|plet(h)?|ppg|pulse|spo|sao|temp(erature)?|photo(diode)?|photic|audio|mocap"
    r"|gaze|date|epoch|trial|run|block|session|subject|participant|interpolated|dt|comments?|notes?"
)
_PATTERNS: list[tuple[Kind, re.Pattern[str]]] = [
    (kind, re.compile(rf"\b({words})\b")) for kind, words in [*_WORDS.items(), ("other", _SENSORS)]
]


def channel_kind(name: str, declared: str = "") -> Kind:
    """What a channel holds, by its name and by the type that its header declares, if any.

    The name comes first, since many programs declare everything to be EEG. What nothing speaks against,
    such as `Ch 3`, is taken for EEG.
    """
    by_name = _match(name)
    return _match(declared) if by_name == "eeg" else by_name


def is_electrode(name: str) -> bool:
    """Whether this is a place of the 10-10 system, in any usual spelling."""
    return grid(normalise(name)) is not None


def counts_up(values: Array) -> bool:
    """Whether these samples are whole numbers that nearly always rise by the same small step."""
    steps = np.diff(values[np.isfinite(values)].astype(np.float64))
    return len(steps) >= 8 and any(np.mean(steps == step) > 0.9 for step in (1, 2))


def _match(text: str) -> Kind:
    words = " ".join(re.findall(r"[^\W\d_]+|\d+", text[:200].casefold()))
    return next((kind for kind, pattern in _PATTERNS if pattern.search(words)), "eeg")
