"""What the user can choose within a data set, after its name in `--labels`."""

from dataclasses import dataclass, fields
from typing import Literal


@dataclass(frozen=True)
class DatasetOptions:
    person: int | None = None
    """Whose trials to read, where one file holds several people."""
    part: Literal["train", "test"] | None = None
    truth: str | None = None
    """The file with the labels that a competition held back, if it is not beside the recording."""


OPTIONS = tuple(field.name for field in fields(DatasetOptions))
