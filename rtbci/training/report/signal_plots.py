"""Plots of what the EEG itself does after each cue, whatever the decoder."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.patches import Circle

from rtbci.signals.channels import position
from rtbci.signals.stream import Array
from rtbci.training.report.rhythms import FREQUENCIES, PowerChanges

_MOTOR_SITES = ((-0.5, 0.0), (0.0, 0.0), (0.5, 0.0))
"""C3, Cz and C4."""
_BANDS = {"mu, 8–13 Hz": (8, 13), "beta, 14–30 Hz": (14, 30)}
_COLOURS = "RdBu_r"
_LEAST_RANGE = 2.0
"""In dB. A narrower scale would dress noise up as a pattern."""
_RIM = 1.25
_LABELLED = 21


def erd_maps(changes: PowerChanges) -> Figure | None:
    """Time against frequency for each class, at the electrodes nearest to the motor areas."""
    places = _places(changes)
    rows = list(range(len(changes.ch_names)))[:3]
    if len(places) > 3:
        nearest = (min(places, key=lambda row: np.hypot(*(places[row] - site))) for site in _MOTOR_SITES)
        rows = list(dict.fromkeys(nearest))
    if not rows:
        return None
    figure = Figure((10, 0.7 + 1.7 * len(changes.by_class)), layout="constrained")
    grid = figure.subplots(len(changes.by_class), len(rows), sharex=True, sharey=True, squeeze=False)
    scale = _scale(np.array([own[rows] for own in changes.by_class.values()]))
    for line, (label, own) in zip(grid, changes.by_class.items(), strict=True):
        for axes, row in zip(line, rows, strict=True):
            axes.pcolormesh(changes.times, FREQUENCIES, own[row], cmap=_COLOURS, norm=scale.norm)
            axes.axvline(0, color="black", linewidth=0.8)
            axes.set_title(f"{label}: {changes.ch_names[row]}")
        line[0].set_ylabel("Hz")
    for axes in grid[-1]:
        axes.set_xlabel("Seconds from the cue")
    figure.colorbar(scale, ax=grid, label="Change in power (dB)", aspect=30)
    return figure


def scalp_maps(changes: PowerChanges, labels: list[str]) -> Figure | None:
    """Where on the head each class changes mu and beta; None if no channel has a known place."""
    places = _places(changes)
    if not places or not labels:
        return None
    names, spots = [changes.ch_names[row] for row in places], np.array(list(places.values()))
    values = np.array([[changes.band(label, *band) for label in labels] for band in _BANDS.values()])
    values = values[..., list(places)]
    figure = Figure((1.2 + 2.8 * len(labels), 5.6), layout="constrained")
    grid = figure.subplots(len(_BANDS), len(labels), squeeze=False)
    scale = _scale(values)
    for line, band, of_band in zip(grid, _BANDS, values, strict=True):
        for axes, label, own in zip(line, labels, of_band, strict=True):
            _draw_head(axes, names, spots, own, scale)
            axes.set_title(f"{label}: {band}")
    figure.colorbar(scale, ax=grid, label="Change in power (dB)", aspect=30)
    return figure


def _draw_head(axes: Axes, names: list[str], spots: Array, values: Array, scale: ScalarMappable) -> None:
    """Colour only what lies near an electrode, so that a sparse cap is not shown as a full one."""
    known = np.isfinite(values)
    steps = np.linspace(-_RIM, _RIM, 160)
    x, y = np.meshgrid(steps, steps)
    distances = np.hypot(x[..., np.newaxis] - spots[known, 0], y[..., np.newaxis] - spots[known, 1])
    weights = np.exp(-((distances / (0.16 if len(spots) > 32 else 0.26)) ** 2))
    near = (distances < 0.36).any(axis=-1)
    field = weights @ values[known] / np.where(near, weights.sum(axis=-1), np.nan)
    head = Circle((0, 0), _RIM, fill=False, linewidth=1)
    image = axes.imshow(scale.to_rgba(field), origin="lower", extent=(-_RIM, _RIM, -_RIM, _RIM))
    image.set_clip_path(axes.add_patch(head))
    axes.plot([-0.13, 0, 0.13], [_RIM, _RIM + 0.15, _RIM], color="black", linewidth=1)
    axes.plot(*spots.T, ".", color="black", markersize=2)
    for name, spot in zip(names, spots, strict=True):
        if len(names) <= _LABELLED or name in ("C3", "Cz", "C4"):
            axes.annotate(name, spot, (0, 2), textcoords="offset points", ha="center", fontsize=7)
    axes.set(xlim=(-1.35, 1.35), ylim=(-1.35, 1.45))
    axes.set_axis_off()


def _places(changes: PowerChanges) -> dict[int, Array]:
    return {row: np.array(spot) for row, name in enumerate(changes.ch_names) if (spot := position(name))}


def _scale(values: Array) -> ScalarMappable:
    sizes = np.abs(values[np.isfinite(values)])
    limit = max(float(np.percentile(sizes, 99)) if len(sizes) else 0.0, _LEAST_RANGE)
    return ScalarMappable(Normalize(-limit, limit), _COLOURS)
