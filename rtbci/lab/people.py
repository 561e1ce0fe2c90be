"""People are plain folders in the lab's folder: `P01/2026-03-14/P01_2026-03-14_run-01_calibration.xdf`."""

import itertools
import re
from dataclasses import dataclass
from datetime import date, datetime
from pathlib import Path

from rtbci.signals.errors import RtbciError
from rtbci.signals.files import check_name
from rtbci.signals.provenance import check_code

DEFAULT_FOLDER = "~/rtbci-sessions"
RECORDING, MODEL = ".xdf", ".rtbci"
_DAY = re.compile(r"\d{4}-\d\d-\d\d")
_RUN = re.compile(r"_run-(\d{1,6})_")
_LONGEST_CODE = 16


@dataclass(frozen=True)
class Person:
    folder: Path
    code: str = ""
    """Empty for the files that lie in the lab's folder itself, as the first release left them."""

    @property
    def title(self) -> str:
        return self.code or "Unassigned files"

    def files(self) -> list[Path]:
        """Recordings and models, oldest first."""
        patterns = ("*", "*/*") if self.code else ("*",)
        try:
            found = [p for each in patterns for p in self.folder.glob(each) if p.suffix in (RECORDING, MODEL)]
            found = [path for path in found if path.is_file() and not path.name.startswith(".")]
            return sorted(found, key=lambda path: (day_of(path), _run_number(path), path.name))
        except OSError:
            return []

    def newest_model(self) -> Path | None:
        return next((path for path in reversed(self.files()) if path.suffix == MODEL), None)

    def new_file(self, ending: str) -> Path:
        """A name for today that is not taken, and that ends as in `calibration.xdf`."""
        today = datetime.now()
        if not self.code:
            stamp = f"{today:%Y-%m-%d_%H%M}"
            names = (f"{stamp}{f'-{count}' if count > 1 else ''}_{ending}" for count in itertools.count(1))
            return next(self.folder / name for name in names if not (_made(self.folder) / name).exists())
        folder = _made(self.folder / f"{today:%Y-%m-%d}")
        number = 1 + max(map(_run_number, folder.iterdir()), default=0)
        return folder / f"{self.code}_{folder.name}_run-{number:02d}_{ending}"


def people(lab: Path) -> list[Person]:
    """Everyone with a folder that is new or holds recordings or models, and then the lab's own files."""
    try:
        found = [person for path in sorted(lab.iterdir()) if path.is_dir() and (person := _person(path))]
    except OSError:
        return []
    listed = [person for person in found if person.files() or _is_new(person.folder)]
    return [*listed, *filter(Person.files, [Person(lab)])]


def find_person(lab: Path, code: str) -> Person | None:
    wanted = check_code(code)
    return next((person for person in people(lab) if person.code == wanted), None)


def add_person(lab: Path, code: str) -> Person:
    """The person with this code, who gets a folder if they have none."""
    return find_person(lab, code) or Person(_made(lab / check_code(code)), check_code(code))


def owner(path: Path, lab: Path) -> str:
    """The code of the person in whose folder a file lies; empty if it is in nobody's."""
    folder = next((parent for parent in path.resolve().parents if parent.parent == lab.resolve()), None)
    return person.code if folder and (person := _person(folder)) else ""


def day_of(path: Path) -> date:
    """By its name if that tells, since copying a folder changes the files' own times."""
    try:
        return date.fromisoformat(next(iter(_DAY.findall(path.name)), ""))
    except ValueError:
        return date.fromtimestamp(path.stat().st_mtime)


def _person(folder: Path) -> Person | None:
    """A folder from before there were codes may have any name."""
    code = re.sub(r"[^A-Za-z0-9]", "", folder.name).upper()[:_LONGEST_CODE]
    return Person(folder, code) if code and not folder.name.startswith(".") else None


def _is_new(folder: Path) -> bool:
    try:
        return all(_DAY.fullmatch(path.name) or path.name.startswith(".") for path in folder.iterdir())
    except OSError:
        return False


def _run_number(path: Path) -> int:
    return int(found[1]) if (found := _RUN.search(path.name)) else 0


def _made(folder: Path) -> Path:
    check_name(folder)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise RtbciError(f"Cannot use the folder {folder}: {error.strerror}. Choose another.") from error
    return folder
