"""Telling EEG from the counters, triggers and sensors that amplifiers and files mix in with it.

Files and live streams both ask here: `channel_kind` of one channel, then `settle_kinds` of the whole set.
"""

import re
from collections.abc import Sequence
from typing import Literal

import numpy as np

from rtbci.signals.channels import grid, is_known, normalise, without_reference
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
_WORDS: list[tuple[Kind, str]] = [
    ("validity", r"valid(ation|ity)?"),
    (
        "other",
        r"(event|marker) ?(date|duration|time|index)|sampl(e|ing) ?(rate|frequency)|delta ?time"
        r"|^(mot|pow|pm|cq|eq|hsi|fe|mc) \w+",
    ),
    (
        "trigger",
        r"trig(ger)?s?|trg|status|sti|stim(ulus|ulation)?s?|markers?|mrk|events?|ttl|digital ios?"
        r"|annotations?|cues?|(stimulus|target|event)code"
        r"|marker(value\w*|type|hardware)|hardwaremarker",
    ),
    ("label", r"labels?|class(es|label)?|target|condition|task|state|command|direction"),
    (
        "time",
        r"time ?(stamp)?s?|\w+timestamps?|^ts?$|^(milli)?sec(ond)?s?$|^ms$"
        r"|datetime|clock|elapsed|zeit|temps|tiempo",
    ),
    (
        "counter",
        r"count(er)?|cnt|index|idx|^samples?( (no|nr|num|number|id))?$|pack(age|et)|seq(uence)?"
        r"|^(n|no|nr|id|row|frame)$|^unnamed 0$",
    ),
    # Eyes, heart, and muscles by their place or their abbreviation.
    (
        "body",
        r"\w*eog\w*|[hv]eo[lru]?|loc|roc|^([lsi]o \d|io)$|eyes?|eye(up|down|left|right)|\w*e[ck]g\w*|heart"
        r"|cardi\w+|\w*emg\w*|muscles?|chin|submental|masseter|(fore)?arm|leg|hand|wrist|finger|thumb"
        r"|[bt]r?iceps|flexor|extensor|tibialis|fdi|apb|adm|[ef]c[ru]|edc|fds",
    ),
    # Headsets file these under EEG.
    (
        "other",
        r"batt(ery\w*)?|quality|(raw)?cq|interpolated?|imp(edances?)?|rssi|flags?|sync|buffer|head ?band\w*"
        r"|delta|theta|alpha|beta[hl]?|gamma|pow|power(?! lab)|psd|attention|meditation"
        r"|acc(el|elerometer|eleration)?[xyz]?|gyro?(scope)?[xyz]?|mag(netometer)?[xyz]?|quat(ernion)?",
    ),
    ("eeg", r"eeg"),
    (
        "other",
        r"^[xyz]$|link|aux|analog|digital|other|not used|unused|misc|erg|gsr|eda|resp(iration)?|plet(h)?|ppg"
        r"|pulse|spo|sao|temp(erature)?|photo(diode)?|photic|audio|mocap|gaze|date|epoch|trial|run|block"
        r"|session|subject|participant|dt|comments?|notes?",
    ),
]
_PATTERNS = [(kind, re.compile(rf"\b({words})\b")) for kind, words in _WORDS]
_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])")
_SPARE_INPUT = re.compile(r"(eeg )?(exg?|ext|bip|bp|bipolar)( channel)?( \d+)?")
"""An input for anything. It is the EEG only on an amplifier that has no others, such as OpenBCI's."""


def channel_kind(name: str, declared: str = "") -> Kind:
    """What a channel holds, by its name and by the type that its header declares, if any.

    The name comes first, since many programs declare everything to be EEG. What nothing speaks against,
    such as `Ch 3`, is taken for EEG.
    """
    by_name = _match(name)
    return _match(declared) if by_name == "eeg" else by_name


def settle_kinds(names: Sequence[str], kinds: Sequence[Kind], declared: Sequence[str] = ()) -> list[Kind]:
    """The kinds, with what only a channel's neighbours can tell."""
    words, plain = [_words(name) for name in names], without_reference(names)
    types = [_words(text) for text in declared] or [""] * len(names)
    eeg = {row for row, kind in enumerate(kinds) if kind == "eeg"}
    known = {row for row in eeg if is_known(plain[row])}
    spare = {row for row in eeg - known if is_spare_input(plain[row]) or _SPARE_INPUT.fullmatch(types[row])}
    if not known and len(eeg - spare) <= len(spare):
        spare = set()
    valued = any(re.match("marker ?value", word) for word in words)
    return [
        "body"
        if row in spare
        else "other"
        if valued and words[row] in ("marker type", "markertype")
        else kind
        for row, kind in enumerate(kinds)
    ]


def rows_to_name(names: Sequence[str], kinds: Sequence[Kind], count: int) -> list[int] | None:
    """The channels that a list of `count` names is for: the EEG, more of the voltages, or all."""
    eeg = [row for row, kind in enumerate(kinds) if kind == "eeg"]
    body = [row for row, kind in enumerate(kinds) if kind == "body"]
    choices = (eeg, range(len(kinds)), eeg + [row for row in body if is_spare_input(names[row])], eeg + body)
    return next((sorted(rows) for rows in choices if len(rows) == count), None)


def is_spare_input(name: str) -> bool:
    return _SPARE_INPUT.fullmatch(_words(name)) is not None


def is_electrode(name: str) -> bool:
    """Whether this is a place of the 10-10 system, in any usual spelling."""
    return grid(normalise(name)) is not None


def counts_up(values: Array) -> bool:
    """Whether these samples are whole numbers that nearly always rise by the same small step."""
    steps = np.diff(values[np.isfinite(values)].astype(np.float64))
    return len(steps) >= 8 and any(np.mean(steps == step) > 0.9 for step in (1, 2))


def _match(text: str) -> Kind:
    words = _words(text)
    return next((kind for kind, pattern in _PATTERNS if pattern.search(words)), "eeg")


def _words(text: str) -> str:
    """`MarkerValueInt` and `EOG:ch01` as `marker value int` and `eog ch 01`."""
    return " ".join(re.findall(r"[^\W\d_]+|\d+", _HUMP.sub(" ", text[:200]).casefold()))
