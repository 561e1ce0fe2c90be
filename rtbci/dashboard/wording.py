"""Messages from the layers below name the command line's flags. The window has controls instead."""

import re

_CONTROLS = {
    "labels": "the Labels field",
    "sfreq": "the Rate field",
    "channels": "the Channel names field",
    "unit": "the Unit field",
    "stream": "the Stream field",
    "events": "the Events file field",
    "output": "the outputs under Connect",
    "scheme": "the Scheme under Train",
    "without": "a click on the electrode under Signal",
    "allow-unfit": "the box above Arm hardware",
}
_FLAG = r"(?<![\w/\\.-])--([a-z]+(?:-[a-z]+)*)"
_EXAMPLE = re.compile(rf"'{_FLAG} ([^']+)'")
_ASIDE = re.compile(rf" ?\([^()]*{_FLAG}[^()]*\)")
_WITH_NUMBER = re.compile(rf"{_FLAG}( \d+(?:\.\d+)?)?")
_SENTENCES = re.compile(r"(?<=[.!?])\s+")
_NO_CONTROL = "That takes an option when rtbci is started: see the manual."


def in_window(text: str) -> str:
    """A flag becomes the control that does its job. A sentence about one that has none is replaced."""
    if "--" not in text:
        return text
    text = _ASIDE.sub("", text)
    sentences = (_reworded(sentence) for sentence in _SENTENCES.split(text))
    return " ".join(dict.fromkeys(sentences))


def _reworded(sentence: str) -> str:
    clauses = sentence.split("; ")
    kept = [clause for clause in clauses if set(re.findall(_FLAG, clause)) <= set(_CONTROLS)]
    if not kept:
        return _NO_CONTROL
    sentence = "; ".join(kept) + "." * (kept[-1] != clauses[-1])
    named = set(re.findall(_FLAG, _EXAMPLE.sub("", sentence)))
    reworded = _EXAMPLE.sub(
        lambda it: f"'{it[2]}'" + f" in {_CONTROLS[it[1]]}" * (it[1] not in named), sentence
    )
    reworded = _WITH_NUMBER.sub(lambda it: (f"{it[2][1:]} in " if it[2] else "") + _CONTROLS[it[1]], reworded)
    reworded = re.sub(r"\bgive(?= the [\w ]+ field)", "fill in", reworded)
    return reworded[0].upper() + reworded[1:] if sentence.startswith("--") else reworded
