"""How the window begins: what the command that starts it tells its process."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Opening:
    page: str = "Person"
    cue_screen: int | None = None
    """Show cues full screen on this display, counted from 1."""
    screenshot: Path | None = None
    """Save a picture and close, after `screenshot_after` seconds or else at a telling moment."""
    screenshot_after: float | None = None
