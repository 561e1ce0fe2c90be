"""Who can drive, of 18 people on held-out runs: the figures of docs/accuracy.md.

    python benchmarks/accuracy.py [--data FOLDER] [--recipe NAME|TOML] [--orders N] [--people S42,G1]
                                  [--keep FOLDER] [--workers N]

The folder holds eegmmidb/S001/S001R04.edf and so on, which 'rtbci fetch physionet PERSON' downloads, and
grasp/P01R2.edf and so on, from OpenNeuro's ds003810.
"""

import argparse
import json
import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import cycle
from pathlib import Path
from typing import Any

import carry_over
import numpy as np
from threadpoolctl import threadpool_limits

import rtbci
from rtbci.decoding.model import Model
from rtbci.decoding.recipe import DEFAULT_RECIPE, Recipe, load_recipe
from rtbci.driving.command_test import Tally, give_orders, share_orders
from rtbci.driving.recorded_loop import RecordedLoop
from rtbci.recordings.recorded_person import playable
from rtbci.signals.commands import STOP
from rtbci.signals.recording import Recording
from rtbci.training.budget import replay
from rtbci.training.calibrating import Scored, score_recording
from rtbci.training.figures import Track, figures, make_track
from rtbci.training.fitting import fit
from rtbci.training.goal import ORDERS, Goal
from rtbci.training.plan import plan_of
from rtbci.training.rehearsal import rehearse
from rtbci.training.workers import Tell, run_jobs, usable_cores

Result = dict[str, Any]


@dataclass(frozen=True)
class Study:
    people: tuple[str, ...]
    folds: tuple[tuple[int, ...], ...]
    unbroken_rest: tuple[int, ...] = ()


STUDIES = {
    "Four states": Study(("S1", "S2", "S4", "S42"), ((4, 6), (8, 10), (12, 14)), unbroken_rest=(1, 2)),
    "Three states": Study(("S6", "S7", "S8", "S9", "S10", "S11", "S17", "S19", "S22"), ((4,), (8,), (12,))),
    "One task": Study(("G1", "G3", "G5", "G7", "G9"), ((2, 3), (4, 5))),
}
PEOPLE = {person: study for study in STUDIES.values() for person in study.people}
DEVELOPED_ON = tuple(PEOPLE)[::2]
"""The settings of the schemes were chosen on these people alone."""
SCHEMES = ("direct", "scan")
HOPELESS = 0.65
"""A scheme that was not chosen is spared the real decoder if its rehearsal gets fewer orders right."""
SHAM_ORDERS = 6
TEST = {
    "right": "{:.2f}",
    "wrong": "{:.2f}",
    "false_per_minute": "{:.2f}",
    "time": "{:.1f}",
    "stop": "{:.1f}",
}
CUED = dict.fromkeys(("balanced_accuracy", "hits", "wrong"), "{:.3f}") | dict.fromkeys(
    ("false_per_minute", "delay", "stop_delay"), "{:.2f}"
)


def read_run(data: Path, person: str, run: int) -> Recording:
    number = int(person[1:])
    if person.startswith("G"):
        labels = "OVTK_GDF_Right=right,OVTK_GDF_Tongue=stop"
        return rtbci.read_recording(data / f"grasp/P{number:02}R{run}.edf", labels, unit="uV")
    return rtbci.read_recording(data / f"eegmmidb/S{number:03}/S{number:03}R{run:02}.edf", "physionet")


def command_test(held_out: Sequence[Recording], model: Model, count: int, seed: int) -> Tally:
    (orders,) = share_orders([model], [playable(held_out)], count)
    return give_orders(RecordedLoop(held_out, model, seed), orders, model.switch, seed)


def shuffled_rest(run: Recording, model: Model) -> Recording:
    """Its trials of rest alone, of which a random half go by the names of the model's movements."""
    rests = [event for event in run.events if event.label == STOP]
    tasks = cycle(model.switch or [name for name in model.classes if name != STOP])
    labels = np.random.default_rng(0).permutation([next(tasks) if i % 2 else STOP for i in range(len(rests))])
    return replace(
        run, events=tuple(replace(e, label=str(new)) for e, new in zip(rests, labels, strict=True))
    )


def track(scored: Scored, model: Model) -> Track:
    return make_track(scored.recording, replay(scored, model), model.classes)


def measure(data: Path, person: str, recipe: Recipe, orders: int) -> Result:
    study = PEOPLE[person]
    tallies = {scheme: Tally() for scheme in (*SCHEMES, "best")}
    cued: list[Track] = []
    resting: dict[str, list[Track]] = {f"{s} {run}": [] for s in SCHEMES for run in study.unbroken_rest}
    folds = []
    for seed, fold in enumerate(study.folds):
        training = [read_run(data, person, run) for other in study.folds if other != fold for run in other]
        held_out = [read_run(data, person, run) for run in fold]
        best, models = fit(training, recipe, Goal("best"), None)
        plan = plan_of(best)
        scores = [score_recording(run, best.members, plan) for run in held_out]
        cued += [track(scored, models["direct"]) for scored in scores]
        for run in study.unbroken_rest:
            scored = score_recording(read_run(data, person, run), best.members, plan)
            for scheme, model in models.items():
                resting[f"{scheme} {run}"].append(track(scored, model))
        for scheme, model in models.items():
            chosen = scheme == best.scheme
            tally = Tally() if chosen else rehearse([scores], [model])
            if len(tally.times) >= HOPELESS * len(tally.wanted):
                tally = command_test(held_out, model, -(-orders // len(study.folds)), seed)
            tallies[scheme] += tally
            if chosen:
                tallies["best"] += tally
                folds.append({"scheme": scheme, "verdict": best.verdict.level, "test": tally.figures()})
    sham = Tally()
    if (tallies["best"].figures() or {}).get("in_control"):
        sham = command_test([shuffled_rest(run, best) for run in held_out], best, SHAM_ORDERS, 0)
    rest = {name: figures(tracks, best.classes) for name, tracks in resting.items()}
    return {
        **{scheme: tally.figures() for scheme, tally in tallies.items()},
        "cued": figures(cued, best.classes),
        "rest": {name: [own["false_per_minute"], own["moving_at_rest"]] for name, own in rest.items()},
        "folds": folds,
        "sham": sham.figures(),
    }


def result_of(person: str, arguments: argparse.Namespace, tell: Tell) -> Result:
    kept = arguments.keep and arguments.keep / f"{person}.json"
    if kept and kept.exists():
        return dict(json.loads(kept.read_text(encoding="utf-8")))
    with threadpool_limits(1):
        result = measure(arguments.data, person, load_recipe(arguments.recipe), arguments.orders)
    if kept:
        kept.parent.mkdir(parents=True, exist_ok=True)
        kept.write_text(json.dumps(result), encoding="utf-8")
    return result


def cells(results: Sequence[Result], layouts: dict[str, str]) -> list[str]:
    """Means over people. One who never had a hit, or never moved, has no delay to count."""
    known = {key: [result[key] for result in results if result[key] is not None] for key in layouts}
    return [layout.format(np.mean(known[key])) if known[key] else "-" for key, layout in layouts.items()]


def print_table(heading: str, rows: Sequence[Sequence[object]]) -> None:
    print(f"\n| {heading} |\n{'|---' * (heading.count('|') + 1)}|")
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |")


def summary(results: Sequence[Result]) -> list[object]:
    driving = [result["best"] for result in results if result["best"]["in_control"]]
    fit_folds = [(fold, result) for result in results for fold in result["folds"] if fold["verdict"] == "fit"]
    return [
        *(
            f"{sum(r[scheme]['in_control'] for r in results)} of {len(results)}"
            for scheme in ("best", *SCHEMES)
        ),
        *cells([result["best"] for result in results], {"right": "{:.1%}", "wrong": "{:.1%}"}),
        f"{np.median([test['time'] for test in driving]):.1f} s" if driving else "-",
        f"{sum(not fold['test']['in_control'] for fold, _ in fit_folds)} of {len(fit_folds)}",
    ]


def print_tables(results: dict[str, Result]) -> None:
    halves = {
        "Everybody": list(results.values()),
        "Developed on": [result for person, result in results.items() if person in DEVELOPED_ON],
        "Kept apart": [result for person, result in results.items() if person not in DEVELOPED_ON],
    }
    print_table(
        " | In control, `best` | `direct` | `scan` | Right | Wrong | Time | Called fit, and not in control",
        [[name, *summary(own)] for name, own in halves.items() if own],
    )
    print_table(
        "Person | Chosen | Right | Wrong | False a minute | Time, s | Stop, s | In control | Called fit",
        [
            [
                person + "*" * (person in DEVELOPED_ON),
                ", ".join(sorted({fold["scheme"] for fold in result["folds"]})),
                *cells([result["best"]], TEST),
                "yes" if result["best"]["in_control"] else "no",
                f"{sum(fold['verdict'] == 'fit' for fold in result['folds'])} of {len(result['folds'])}",
            ]
            for person, result in results.items()
        ],
    )
    cued = {
        name: [results[p]["cued"] for p in study.people if p in results] for name, study in STUDIES.items()
    }
    print_table(
        "Cued, `direct` | Balanced accuracy | Hits | Wrong | False a minute | Delay, s | Stop delay, s",
        [[name, *cells(own, CUED)] for name, own in cued.items() if own],
    )
    shams = [result["sham"] for result in results.values() if result["best"]["in_control"]]
    print_table(
        "Rest under shuffled labels | Right | Wrong | False a minute | Time, s | Stop, s | In control",
        [["`best`", *cells(shams, TEST), f"{sum(sham['in_control'] for sham in shams)} of {len(shams)}"]],
    )
    if rests := [result["rest"] for result in results.values() if result["rest"]]:
        means = {name: np.mean([rest[name] for rest in rests], axis=0) for name in rests[0]}
        print_table(
            "False a minute, and time in motion | Eyes open | Eyes closed",
            [[f"`{s}`", *("{:.2f}, {:.0%}".format(*means[f"{s} {run}"]) for run in (1, 2))] for s in SCHEMES],
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--data", type=Path, default=os.environ.get("RTBCI_DATA"), help="default: RTBCI_DATA")
    parser.add_argument("--recipe", default=DEFAULT_RECIPE)
    parser.add_argument("--orders", type=int, default=ORDERS, help="for each person and scheme")
    parser.add_argument("--people", type=lambda text: text.split(","), default=list(PEOPLE))
    parser.add_argument("--keep", type=Path, help="keep each person's result here, and use those found")
    parser.add_argument("--workers", type=int, default=usable_cores(), help="processes; default: one a core")
    arguments = parser.parse_args()
    if not arguments.data:
        parser.error("set RTBCI_DATA or --data to the folder that holds eegmmidb and grasp")
    if strangers := set(arguments.people) - set(PEOPLE):
        parser.error(f"expected people among {','.join(PEOPLE)}, got {','.join(strangers)}")
    jobs = [partial(result_of, person, arguments) for person in arguments.people]
    results = dict(zip(arguments.people, run_jobs(jobs, arguments.workers, lambda share: None), strict=True))
    print_tables({person: results[person] for person in PEOPLE if person in results})
    if arguments.people == list(PEOPLE):
        carry_over.print_tables(arguments.data, load_recipe(arguments.recipe), arguments.workers)


if __name__ == "__main__":
    main()
