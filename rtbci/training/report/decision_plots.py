"""Plots of what the decoders did."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from rtbci.signals.commands import COMMANDS, STOP
from rtbci.signals.recording import Event
from rtbci.signals.stream import Array
from rtbci.training.evaluation import Evaluation
from rtbci.training.figures import Track
from rtbci.training.report.thresholds import sweep
from rtbci.training.trying import Fold

_COLOURS = {"left": "#0072b2", "right": "#d55e00", "forward": "#009e73", STOP: "#d4d4d4"}
_NO_ESTIMATE = "#555555"
_ROW_SECONDS = 130
_MOST_ROWS = 6
TIMELINE_MINUTES = _MOST_ROWS * _ROW_SECONDS // 60
_MARKERS = "osD^v"
_USABLE_RATE = 6.0
"""False commands a minute, beyond which a threshold is of no interest."""


def timeline(fold: Fold) -> Figure:
    """Commands under cues, with the fold's recordings end to end."""
    tracks = [track for track in fold.tracks if len(track.times)]
    offsets = np.cumsum([0, *(track.times[-1] for track in tracks)])
    cues: list[Event] = []
    commands: list[Event] = []
    for track, offset in zip(tracks, offsets, strict=False):
        cues += [Event(offset + trial.onset, trial.duration, trial.label) for trial in track.trials]
        commands += _stretches(track, offset)
    total = max(float(offsets[-1]), 1.0)
    n_rows = int(np.ceil(total / _ROW_SECONDS))
    width, n_rows = total / n_rows, min(n_rows, _MOST_ROWS)
    figure = Figure((10, 0.65 + 0.75 * n_rows), layout="constrained")
    colours = _COLOURS | {"no estimate": _NO_ESTIMATE}
    for row, axes in enumerate(figure.subplots(n_rows, squeeze=False)[:, 0]):
        begin, end = row * width, (row + 1) * width
        for height, events in enumerate((commands, cues)):
            shown = [event for event in events if begin - event.duration < event.onset < end]
            spans = [(event.onset, event.duration) for event in shown]
            axes.broken_barh(spans, (height - 0.42, 0.84), facecolors=[colours[e.label] for e in shown])
        axes.vlines(offsets[1:-1], -0.5, 1.5, color="black", linewidth=1)
        axes.set(xlim=(begin, end), ylim=(-0.5, 1.5), yticks=(0, 1), yticklabels=("command", "cue"))
    axes.set_xlabel("Seconds")
    keys = [Patch(color=colour, label=label) for label, colour in colours.items()]
    figure.legend(handles=keys, loc="outside upper right", ncols=len(keys), frameon=False)
    return figure


def confusion(evaluation: Evaluation) -> Figure:
    counts, classes = np.array(evaluation.figures["confusion"]), evaluation.classes
    totals = counts.sum(axis=1, keepdims=True)
    shares = counts / np.where(totals, totals, np.nan)
    figure = Figure((4.2, 3.4), layout="constrained")
    axes = figure.subplots()
    axes.imshow(shares, "Blues", vmin=0, vmax=1)
    for row, column in np.argwhere(np.isfinite(shares)):
        share = shares[row, column]
        axes.text(
            column, row, f"{share:.0%}", ha="center", va="center", c="white" if share > 0.6 else "black"
        )
    axes.set_xticks(range(len(classes)), classes)
    axes.set_yticks(range(len(classes)), classes)
    axes.set(xlabel="Most probable class", ylabel="Cued class")
    return figure


def trade_off(evaluations: Sequence[Evaluation]) -> Figure | None:
    """Hits against false commands; None if no evaluation has both movement and rest."""
    drawn = [one for one in evaluations if None not in (one.figures["hits"], one.figures["false_per_minute"])]
    if not drawn:
        return None
    figure, axes = _comparison()
    for index, evaluation in enumerate(drawn):
        rates, hits = np.transpose(sorted(sweep(evaluation.folds)))
        (line,) = axes.step(rates, np.maximum.accumulate(hits), where="post", linewidth=1.2)
        axes.plot(rates, hits, ".", color=line.get_color(), markersize=4)
        point = (evaluation.figures["false_per_minute"], evaluation.figures["hits"])
        marker = _MARKERS[index % len(_MARKERS)]
        axes.plot(*point, marker, color=line.get_color(), markersize=8, clip_on=False, label=evaluation.name)
    widest = max(_USABLE_RATE, *(1.2 * one.figures["false_per_minute"] for one in drawn))
    axes.set(xlabel="False commands a minute", ylabel="Hits", xlim=(0, widest), ylim=(0, 1))
    figure.legend(loc="outside right upper", frameon=False)
    return figure


def information(evaluations: Sequence[Evaluation]) -> Figure | None:
    """Mutual information over time; None unless an evaluation has two classes."""
    curves = {one.name: curve for one in evaluations if (curve := one.figures["mutual_information"])}
    if not curves:
        return None
    figure, axes = _comparison()
    for name, curve in curves.items():
        axes.plot(curve["times"], curve["bits"], label=name)
    axes.set(xlabel="Seconds from the cue", ylabel="Mutual information (bit)", xlim=(0, None), ylim=(0, None))
    figure.legend(loc="outside right upper", frameon=False)
    return figure


def _comparison() -> tuple[Figure, Axes]:
    figure = Figure((10, 3.8), layout="constrained")
    axes = figure.subplots()
    axes.grid(alpha=0.3)
    return figure, axes


def _stretches(track: Track, offset: float) -> list[Event]:
    """The times for which one command held, or for which there was no estimate."""
    states: Array = np.where(np.isfinite(track.probabilities[:, 0]), track.commands, len(COMMANDS))
    firsts = np.flatnonzero(np.diff(states, prepend=-1))
    begins = track.times[firsts]
    labels = [(*COMMANDS, "no estimate")[state] for state in states[firsts]]
    return list(map(Event, offset + begins, np.diff(begins, append=track.times[-1]), labels))
