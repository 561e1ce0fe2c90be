"""What can be done about each piece of advice in a verdict.

A verdict is stored as words, also by the first release. So advice is known by how it opens, and whoever
words a new piece adds its opening here.
"""

import re
from typing import Literal, NamedTuple

from rtbci.decoding.model import Verdict

Action = Literal["record", "leave_out_class", "scan", "electrodes", "link", "events", "practise", "retrain"]

_OPENINGS: tuple[tuple[str, Action], ...] = (
    (r"Record more|Try more trials", "record"),
    (r"Try fewer classes: leave out (\w+)", "leave_out_class"),
    (r"Try scanning|This model can give only", "scan"),
    (r"Refit|Use less gel|It uses", "electrodes"),
    (r"Check the link", "link"),
    (r"Check that the events", "events"),
)


class Remedy(NamedTuple):
    action: Action
    subject: str = ""
    """The class that it concerns, if any."""


def remedy_for(line: str) -> Remedy | None:
    found = ((re.match(opening, line), action) for opening, action in _OPENINGS)
    return next((Remedy(action, *match.groups()) for match, action in found if match), None)


def remedies(verdict: Verdict) -> list[Remedy]:
    """Each once, in the verdict's order. Whoever is better than chance and not yet fit can also practise."""
    found = [remedy for line in verdict.details if (remedy := remedy_for(line))]
    return list(dict.fromkeys([Remedy("practise")] * (verdict.level == "practice") + found))
