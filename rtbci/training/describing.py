"""What a model is and where it comes from, for people and for programs."""

from dataclasses import asdict
from typing import Any

from rtbci.decoding.model import Model
from rtbci.decoding.origin import UsedRun
from rtbci.signals.errors import listing

_UNKNOWN = "not known"


def model_facts(model: Model) -> dict[str, Any]:
    """As `rtbci info --json` gives them."""
    origin = model.origin
    return {
        "person": origin.person or None,
        "people": origin.people,
        "simulated": model.simulated,
        "days": [day.isoformat() for day in origin.days],
        "sittings": origin.sittings,
        "recordings": origin.to_table()["runs"],
        "cap": origin.cap,
        "channels": model.ch_names,
        "without": model.missing,
        "sfreq": model.sfreq,
        "recipe": model.recipe.name,
        "classes": model.classes,
        "scheme": model.scheme,
        "switch": model.switch,
        "verdict": asdict(model.verdict),
        "figures": model.figures,
        "notes": model.notes,
    }


def model_rows(model: Model) -> list[tuple[str, str]]:
    """Labels with their text, all but the verdict and figures. A row without a label continues the last."""
    origin = model.origin
    people = listing(origin.people) + " (pooled)" * (len(origin.people) > 1)
    rows = [("Person", people if origin.people else _UNKNOWN)]
    if model.simulated:
        real = any(not run.simulated for run in origin.runs)
        rows.append(("Signal", "partly simulated" if real else "simulated"))
    rows.append(("Days", listing(origin.days) if origin.days else _UNKNOWN))
    runs = [_run_line(run, origin.sittings) for run in origin.runs] or [_UNKNOWN]
    rows += [("" if index else "Recordings", line) for index, line in enumerate(runs)]
    cap = f"{len(origin.cap)} electrodes, " if origin.cap else ""
    rows.append(("Cap", f"{cap}{model.sfreq:g} Hz"))
    rows.append(("Uses", listing(model.ch_names, most=64)))
    if model.missing:
        rows.append(("Without", listing(model.missing)))
    switch = f", with {listing(model.switch)} as the switch" if model.switch else ""
    rows += [("Recipe", model.recipe.name), ("Classes", listing(model.classes))]
    return [*rows, ("Scheme", model.scheme + switch)]


def _run_line(run: UsedRun, sittings: tuple[str, ...]) -> str:
    facts = [
        f"{run.start:%Y-%m-%d %H:%M}" if run.start else "",
        f"{run.seconds / 60:.1f} min",
        f"sitting {sittings.index(run.sitting) + 1}" if len(sittings) > 1 else "",
        "simulated" * run.simulated,
        "a check, not learnt from" * (not run.learnt),
    ]
    return f"{run.name} ({', '.join(filter(None, facts))})"
