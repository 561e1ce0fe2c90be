"""The TOML files that ship with rtbci: recipes, amplifier profiles and data set descriptions."""

from pathlib import Path

from rtbci.signals.errors import unknown

PACKAGE = Path(__file__).resolve().parent.parent


def bundled(folder: str) -> dict[str, Path]:
    """The files of `models`, `hardware` or `replay` by name, in a checkout or an installed wheel."""
    root = PACKAGE / "bundled" if (PACKAGE / "bundled").is_dir() else PACKAGE.parent
    return {path.stem: path for path in sorted((root / folder).glob("*.toml"))}


def locate(folder: str, name: str | Path, what: str) -> Path:
    """The bundled file called `name`, or else the user's own file at that path."""
    shipped = bundled(folder)
    if str(name).lower() in shipped:
        return shipped[str(name).lower()]
    path = Path(name).expanduser()
    if path.suffix.lower() == ".toml" or path.is_file():
        return path
    raise unknown(what, str(name), shipped)
