"""`rtbci info`."""

import json
from argparse import Namespace
from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np

from rtbci.cli.inputs import printable, read_input, warn_of_amplitude
from rtbci.dsp.quality import ARTEFACT, FLAT, NEAR_RAIL
from rtbci.recordings.formats.interpretation import FileRecording
from rtbci.signals.errors import listing
from rtbci.signals.recording import Recording
from rtbci.signals.units import typical_amplitude

_PIECE = 0.25
_MOST_PIECES = 1200
"""Quality is judged on quarter seconds: all of five minutes, and as many spread over a longer file."""
_MOST_LABELS = 40
_PROBLEMS = ("missing", "railed", "flat", "artefact")


def run(arguments: Namespace) -> None:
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
        "warnings": recording.notes,
    }


def _quality(recording: Recording) -> list[dict[str, float | None]]:
    """For each channel its typical amplitude in µV, and the share of the time that it has each problem."""
    if not recording.ch_names:
        return []
    length = min(recording.n_samples, max(4, round(_PIECE * recording.sfreq)))
    count = recording.n_samples // length
    starts = length * np.linspace(0, count - 1, min(count, _MOST_PIECES)).round().astype(int)
    pieces = np.stack([recording.read(start, start + length) for start in starts.tolist()], axis=1)
    rails = np.array(recording.info.rails or [np.inf] * len(pieces))[:, np.newaxis]
    missing = ~np.isfinite(pieces).all(axis=2)
    clean = np.where(missing[..., np.newaxis], 0.0, pieces).astype(np.float64)
    railed = np.abs(clean).max(axis=2) >= NEAR_RAIL * rails
    swing = np.where(missing | railed, np.nan, np.ptp(clean, axis=2))
    shares = np.mean([missing, railed, swing < FLAT, swing > ARTEFACT], axis=2).T
    return [
        {"amplitude": typical_amplitude(channel, recording.sfreq)} | dict(zip(_PROBLEMS, share, strict=True))
        for channel, share in zip(pieces, shares.tolist(), strict=True)
    ]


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
        problems = [f"{problem} {quality[problem]:.1%}" for problem in _PROBLEMS if quality[problem]]
        verdict = ", ".join(problems) or "clean"
        yield f"  {name:<{width}}  {unit or 'not given':<10} {amplitude:>12}  {verdict}"
