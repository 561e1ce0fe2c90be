"""`rtbci people`."""

from argparse import Namespace
from itertools import groupby

from rtbci.cli.inputs import printable
from rtbci.lab.history import history
from rtbci.lab.people import MODEL, Person, add_person, day_of, find_person, people
from rtbci.signals.errors import RtbciError, listing


def run(arguments: Namespace) -> None:
    lab = arguments.folder.expanduser()
    if arguments.add:
        print(add_person(lab, arguments.add).folder)
    elif arguments.code:
        person = find_person(lab, arguments.code)
        if person is None:
            known = listing(person.code for person in people(lab) if person.code)
            raise RtbciError(f"{lab} has no person {arguments.code}. It has: {known}. Add one with --add.")
        print(*map(printable, _sessions(person)), sep="\n")
    else:
        print("\n".join(map(_summary, people(lab))) or f"There is nobody in {lab} yet.")


def _summary(person: Person) -> str:
    files = person.files()
    models, days = sum(path.suffix == MODEL for path in files), {day_of(path) for path in files}
    last = f", last on {max(days)}" if days else ""
    counts = f"sessions: {len(days)}, recordings: {len(files) - models}, models: {models}"
    return f"{person.title:<16}  {counts}{last}"


def _sessions(person: Person) -> list[str]:
    lines = [f"{person.title}, in {person.folder}"]
    for day, entries in groupby(history(person), lambda entry: entry.day):
        lines.append(str(day))
        lines += [f"  {e.path.name}  {e.outcome}" + " [simulated]" * e.simulated for e in entries]
    return lines
