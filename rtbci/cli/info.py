"""`rtbci info`."""

import json
from argparse import Namespace
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from rtbci.cli.inputs import printable, read_input, warn_of_amplitude
from rtbci.decoding.model_file import is_model
from rtbci.dsp.quality import FAULTS
from rtbci.dsp.survey import MAINS, excerpts, survey
from rtbci.recordings.interpreting.recording import FileRecording
from rtbci.recordings.leftovers import counted
from rtbci.signals.errors import RtbciError, listing
from rtbci.signals.recording import Recording
from rtbci.signals.units import typical_amplitude
from rtbci.training.outlook import outlook

_MOST_LABELS = 40


def run(arguments: Namespace) -> None:
    if is_model(arguments.file):
        from rtbci.cli.model_info import describe

        describe(arguments)
        return
    if arguments.report:
        raise RtbciError(f"--report is for a model, and {arguments.file} is none. Use 'rtbci evaluate'.")
    facts = _facts(warn_of_amplitude(read_input(arguments.file, arguments)))
    print(json.dumps(facts) if arguments.json else "\n".join(map(printable, _lines(facts))))


def _facts(recording: Recording) -> dict[str, Any]:
    known = recording if isinstance(recording, FileRecording) else None
    return {
        "file": recording.info.name,
        "format": known.format if known else "",
        "simulated": recording.info.simulated,
        "sfreq": float(recording.sfreq),
        "channels": recording.ch_names,
        "units": known.units if known else [""] * len(recording.ch_names),
        "other_channels": [
            {"name": channel.name, "kind": channel.kind, "unit": channel.unit}
            for channel in (known.others if known else ())
        ],
        "n_samples": recording.n_samples,
        "duration": recording.duration,
        "joints": [start for start, _ in recording.segments()[1:]],
        "events": dict(sorted(Counter(event.label for event in recording.events).items())),
        "quality": _quality(recording),
        "training": asdict(outlook([recording])),
        "warnings": recording.notes,
    }


def _quality(recording: Recording) -> list[dict[str, Any]]:
    """For each channel its typical amplitude in µV, each fault's share of the time, and more."""
    if not recording.ch_names:
        return []
    stretches = list(excerpts(recording))
    found = survey(recording.info, stretches)
    return [
        {
            "amplitude": typical_amplitude(
                np.concatenate([stretch[row] for stretch in stretches])[np.newaxis], recording.sfreq
            ),
            **{word: float(shares[row]) for word, shares in found.shares.items()},
            "lost": float(found.lost[row]),
            "mains": float(found.mains[row]),
            "noisy": bool(found.noisy[row]),
            "bridged_to": [n for pair in found.bridges if name in pair for n in pair if n != name],
        }
        for row, name in enumerate(recording.ch_names)
    ]


def _findings(quality: dict[str, Any]) -> Iterator[str]:
    for word in FAULTS:
        if quality[word]:
            partners = f" (with {listing(quality['bridged_to'], most=3)})" if word == "bridged" else ""
            yield f"{word} {quality[word]:.1%}{partners}"
    if quality["lost"] > quality["missing"]:
        yield f"{quality['lost']:.2%} of samples lost"
    if quality["mains"] > MAINS:
        yield f"mains {quality['mains']:.0f} µV"
    if quality["noisy"]:
        yield "noisy"


def _lines(facts: dict[str, Any]) -> Iterator[str]:
    sfreq, events = facts["sfreq"], facts["events"]
    yield f"File      {facts['file']}" + (f" ({facts['format']})" if facts["format"] else "")
    if facts["simulated"]:
        yield "Signal    simulated"
    yield f"Rate      {sfreq:g} Hz"
    yield f"Length    {facts['duration']:.1f} s, {facts['n_samples']} samples"
    if facts["joints"]:
        yield f"Joints    at {listing((f'{joint / sfreq:.2f}' for joint in facts['joints']), most=8)} s"
    if others := [f"{other['name'] or 'unnamed'} ({other['kind']})" for other in facts["other_channels"]]:
        yield f"Not EEG   {listing(dict.fromkeys(others))}"
    yield f"Events    {sum(events.values()) or 'none'}"
    for label, count in list(events.items())[:_MOST_LABELS]:
        yield f"  {count:>6}  {label if len(label) <= 70 else label[:67] + '...'}"
    if len(events) > _MOST_LABELS:
        yield f"          and {len(events) - _MOST_LABELS} more labels, which --json lists"
    yield f"Channels  {len(facts['channels']) or 'none'}"
    width = max(map(len, ["name", *facts["channels"]]))
    if facts["channels"]:
        yield f"  {'name':<{width}}  stored in     amplitude  quality"
    for name, unit, quality in zip(facts["channels"], facts["units"], facts["quality"], strict=True):
        amplitude = (
            "-" if quality["amplitude"] is None else f"{float(format(quality['amplitude'], '.3g')):g} µV"
        )
        verdict = ", ".join(_findings(quality)) or "clean"
        yield f"  {name:<{width}}  {unit or 'not given':<10} {amplitude:>12}  {verdict}"
    yield from _training_lines(facts["training"], facts["channels"])


def _training_lines(training: dict[str, Any], channels: Sequence[str]) -> Iterator[str]:
    yield "Training"
    yield f"  uses       {listing(training['used'], most=40)}"
    reasons: dict[str, list[str]] = {}
    for name, reason in training["left_out"].items():
        reasons.setdefault(reason if name in channels else "not EEG", []).append(name)
    for reason, names in reasons.items():
        yield f"  left out   {listing(names, most=12)} ({reason})"
    yield f"  trials     {counted(training['trials'])}"
    if training["unused"]:
        yield f"  not used   {counted(training['unused'])}"
    for remark in filter(None, (*training["warnings"], training["problem"])):
        yield f"  - {remark}"
