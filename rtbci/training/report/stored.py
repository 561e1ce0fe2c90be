"""The evaluation that a model carries with it."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from rtbci.decoding.model import Model, Verdict
from rtbci.training.evaluation import Evaluation
from rtbci.training.information import mutual_information
from rtbci.training.record import unpack
from rtbci.training.trying import Fold


@dataclass(frozen=True)
class Stored(Evaluation):
    """Its figures and verdict are the model's own. A model of format 1 has no decisions to plot."""

    model: Model = field(kw_only=True)

    @classmethod
    def of(cls, model: Model) -> "Stored":
        tracks = tuple(unpack(model.record))
        fold = Fold(model.classes, model.operating_point, model.hop_seconds, tracks, (), model.switch)
        method = "Each decision was made without what its own trial taught the model."
        return cls(model.recipe.name, method, (fold,), model=model)

    @cached_property
    def figures(self) -> dict[str, Any]:
        information = mutual_information(self.tracks, self.classes) if self.tracks else None
        return self.model.figures | {"mutual_information": information}

    @property
    def verdict(self) -> Verdict:
        return self.model.verdict

    @property
    def notes(self) -> list[str]:
        return []
