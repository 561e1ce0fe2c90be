"""A recipe says how to build a decoder: one or several members, each a feature with a classifier."""

import difflib
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from rtbci.classifiers.base import Classifier
from rtbci.classifiers.kinds import CLASSIFIERS
from rtbci.control.evidence import OperatingPoint
from rtbci.dsp.montage import Channels, Reference
from rtbci.features.base import MAX_WINDOW, Features
from rtbci.features.kinds import FEATURES
from rtbci.signals.bundled import locate
from rtbci.signals.errors import RtbciError
from rtbci.signals.settings import build, look_up, require
from rtbci.signals.text import read_toml

FORMAT = 2
"""Version 1 lacks `align` and `opening` in [adaptation], and `margin` and `left_out` in [evidence]."""
DEFAULT_RECIPE = "auto"
MAX_MEMBERS = 16


@dataclass(frozen=True)
class SignalSettings:
    """What a member sees."""

    channels: Channels = "all"
    optional: tuple[str, ...] = ()
    """Channels that are used too, if the cap has them and they work."""
    reference: Reference = "monopolar"
    span: float = 0.0
    """Seconds of recent windows that the classifier sees together; 0 is the newest window alone."""
    step: float = 0.25
    """Seconds between those windows."""

    def __post_init__(self) -> None:
        require(len(self.channels) > 0, "channels", "at least one channel", self.channels)
        require(0 <= self.span <= MAX_WINDOW, "span", f"0 to {MAX_WINDOW:g} s", self.span)
        require(0 < self.step <= MAX_WINDOW, "step", f"above 0 and at most {MAX_WINDOW:g} s", self.step)


@dataclass(frozen=True)
class TrainingSettings:
    """Which windows of a trial are learnt from."""

    start: float = 1.5
    """Seconds from the cue to the end of the first window."""
    linger: float = 0.0
    """Seconds from the end of a trial to the end of its last window, as imagery outlasts its cue."""
    stride: float = 0.25
    calibrate: bool = True
    """Scale and shift the scores by cross-validation, so that they are probabilities."""

    def __post_init__(self) -> None:
        require(0 <= self.linger <= self.start or not self.linger, "linger", "from 0 to start", self.linger)
        require(0 <= self.start <= MAX_WINDOW, "start", f"0 to {MAX_WINDOW:g} s", self.start)
        require(0 < self.stride <= MAX_WINDOW, "stride", f"above 0 and at most {MAX_WINDOW:g} s", self.stride)


@dataclass(frozen=True)
class Adaptation:
    """How the decoder meets a signal that differs from the calibration's."""

    seconds: float = 0.0
    """The time constant with which it follows drift; 0 follows none."""
    distrust: bool = False
    """Take features far from those of training for stop."""
    align: bool = False
    """Give each sitting its own reference, in training and as a stream comes, and weigh the newest most."""
    opening: float = 0.0
    """Seconds for which a stream is taken for rest, if it begins unlike the calibration's rest."""

    def __post_init__(self) -> None:
        require(self.seconds >= 0, "seconds", "0 or more", self.seconds)
        require(0 <= self.opening <= 60, "opening", "0 to 60 s", self.opening)


@dataclass(frozen=True)
class Member:
    """A feature with a classifier. The members' log-probabilities are weighted and summed."""

    signal: SignalSettings
    features: Features
    classifier: Classifier
    weight: float = 1.0

    def __post_init__(self) -> None:
        require(self.weight > 0, "a member's weight", "above 0", self.weight)


@dataclass(frozen=True)
class Recipe:
    name: str
    description: str
    members: tuple[Member, ...]
    training: TrainingSettings = field(default_factory=TrainingSettings)
    adaptation: Adaptation = field(default_factory=Adaptation)
    evidence: OperatingPoint | None = None
    """A fixed operating point. Without one, training chooses it to meet the false-command budget."""

    def to_table(self) -> dict[str, Any]:
        """The recipe with every default spelt out, so that a stored model outlives a change of defaults."""
        members = [
            {
                "signal": asdict(member.signal),
                "features": _part_table(member.features, FEATURES),
                "classifier": _part_table(member.classifier, CLASSIFIERS),
                "weight": member.weight,
            }
            for member in self.members
        ]
        return {
            "description": self.description,
            "members": members,
            "training": asdict(self.training),
            "adaptation": asdict(self.adaptation),
            "evidence": self.evidence and asdict(self.evidence),
        }


@dataclass(frozen=True)
class _Tables:
    signal: dict[str, Any] = field(default_factory=dict)
    features: dict[str, Any] = field(default_factory=dict)
    classifier: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class _MemberTables(_Tables):
    weight: float = 1.0


@dataclass(frozen=True)
class _RecipeTables(_Tables):
    description: str = ""
    members: tuple[_MemberTables, ...] = ()
    training: TrainingSettings = field(default_factory=TrainingSettings)
    adaptation: Adaptation = field(default_factory=Adaptation)
    evidence: OperatingPoint | None = None


def load_recipe(recipe: str | Path) -> Recipe:
    """Read a bundled recipe by its name, or the user's own by its path."""
    path = locate("models", recipe, "recipe")
    return parse_recipe(read_toml(path, "recipe", FORMAT), path.stem)


def parse_recipe(table: Mapping[str, Any], name: str) -> Recipe:
    """Check a recipe's tables. Keys at the top are the defaults of every `[[members]]` entry."""
    where = f"the recipe {name}"
    top = build(_RecipeTables, table, where)
    require(len(top.members) <= MAX_MEMBERS, "members", f"at most {MAX_MEMBERS}", len(top.members))
    members = tuple(
        Member(
            build(SignalSettings, top.signal | own.signal, f"[signal] of {where}"),
            _part(top.features | own.features, FEATURES, f"[features] of {where}"),
            _part(top.classifier | own.classifier, CLASSIFIERS, f"[classifier] of {where}"),
            own.weight,
        )
        for own in top.members or (_MemberTables(),)
    )
    return Recipe(name, top.description, members, top.training, top.adaptation, top.evidence)


def _part(table: dict[str, Any], kinds: Mapping[str, str], where: str) -> Any:
    if "kind" not in table:
        near = difflib.get_close_matches("kind", list(table), n=1)
        typo = f" (found {near[0]!r})" if near else ""
        raise RtbciError(f"In {where}: The key 'kind' is required{typo}. Choose from: {', '.join(kinds)}.")
    cls = look_up(kinds, table["kind"], f"kind in {where}:")
    return build(cls, {key: value for key, value in table.items() if key != "kind"}, where)


def _part_table(part: Any, kinds: Mapping[str, str]) -> dict[str, Any]:
    path = f"{type(part).__module__}:{type(part).__name__}"
    kind = next(name for name, target in kinds.items() if target == path)
    return {"kind": kind, **asdict(part)}
