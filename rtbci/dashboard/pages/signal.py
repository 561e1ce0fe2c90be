"""Step 2: see that every electrode gives EEG."""

import math

from rtbci.dashboard import electrodes, theme
from rtbci.dashboard.console import Console
from rtbci.dashboard.pages.base import Page, Standing
from rtbci.dashboard.parts import Card, Figure, Lines, Menu, column, row
from rtbci.dashboard.views.head_map import HeadMap, quality_colour
from rtbci.dashboard.views.plots import SpectrumPlot, site_key
from rtbci.dashboard.views.traces import TracesView
from rtbci.signals.channels import grid
from rtbci.signals.errors import listing

_BANDS = {
    "1–40 Hz": (1.0, 40.0),
    "8–30 Hz": (8.0, 30.0),
    "Above 1 Hz": (1.0, math.inf),
    "Above 0.1 Hz": (0.1, math.inf),
}
_NOTCHES = {"No notch": None, "Notch 50 Hz": 50.0, "Notch 60 Hz": 60.0}
_SCALES = {f"{value} µV": float(value) for value in (20, 50, 100, 200, 500, 2000)}
_SPANS = {f"{value} s": float(value) for value in (2, 5, 10)}
_RATE_TOLERANCE = 0.03


def every_channel(names: tuple[str, ...]) -> list[int]:
    return list(range(len(names)))


def motor_channels(names: tuple[str, ...]) -> list[int]:
    places = enumerate(map(grid, names))
    return [index for index, place in places if place and abs(place[0]) <= 1 and abs(place[1]) <= 3]


class SignalPage(Page):
    title = "Signal"

    def __init__(self, console: Console) -> None:
        super().__init__(console)
        self.traces = traces = TracesView(self.scene, every_channel)
        self._head, self._spectrum = HeadMap(self.scene), SpectrumPlot(self.scene)
        self.findings = Lines()
        self.rate, self.lost = Figure("measured rate"), Figure("samples lost")
        self.band = Menu(_BANDS, self.scene.band, lambda band: self.scene.set_filters(band, self.scene.notch))
        self.notch = Menu(_NOTCHES, None, lambda notch: self.scene.set_filters(self.scene.band, notch))
        self.scale = Menu(_SCALES, traces.microvolts, lambda value: setattr(traces, "microvolts", value))
        self.span = Menu(_SPANS, traces.seconds, lambda value: setattr(traces, "seconds", value))
        groups = {"All channels": every_channel, "Motor area": motor_channels}
        self.channels = Menu(groups, every_channel, lambda value: setattr(traces, "choose", value))
        tools = (self.channels, self.band, self.notch, self.scale, self.span)
        side = column(
            (Card("Electrodes", (self._head, 1), self.findings), 2),
            (Card("Spectrum", (self._spectrum, 1), unit="dB", tools=site_key(median=True)), 1),
            Card("Stream", row((self.rate, 3), (self.lost, 2))),
        )
        self.setLayout(row((Card("EEG", (traces, 1), tools=tools), 7), (side, 3)))

    def standing(self) -> Standing:
        source, quality = self.scene.status.source, self.scene.quality
        if source and source.rate == 0:
            return Standing("No samples", theme.WARNING)
        if not quality or electrodes.UNKNOWN in quality:
            return Standing("Check the cap")
        bad = sum(word != electrodes.GOOD for word in quality)
        return (
            Standing(f"{bad} to check", theme.WARNING)
            if bad
            else Standing(f"{len(quality)} good", theme.GOOD)
        )

    def animate(self) -> None:
        self.traces.animate()

    def refresh(self) -> None:
        self._head.refresh()
        self._spectrum.refresh()
        self._write_findings()
        source = self.scene.status.source
        if source is None or source.rate is None:
            self.rate.value.put("–")
            self.lost.value.put("–")
            return
        speed = source.speed or 1.0
        off = abs(source.rate / (source.info.sfreq * speed) - 1) > _RATE_TOLERANCE
        self.rate.value.put(f"{source.rate:.1f} Hz", theme.WARNING if off else "")
        self.rate.name.put(f"of a nominal {source.info.sfreq:g} Hz" + (f" × {speed:g}" if speed != 1 else ""))
        self.lost.value.put(f"{source.lost:,}", theme.WARNING if source.lost else "")

    def _write_findings(self) -> None:
        names, quality = self.scene.scope.info.ch_names if self.scene.scope else (), self.scene.quality
        found = {
            word: [n for n, w in zip(names, quality, strict=True) if w == word] for word in electrodes.ADVICE
        }
        lines = [
            (f"{word.title()}: {listing(who, 4)}. {electrodes.ADVICE[word]}", quality_colour(word))
            for word, who in found.items()
            if who
        ]
        good = f"All {len(quality)} electrodes are good.", theme.GOOD
        self.findings.put(*lines or [good if electrodes.GOOD in quality else ("Waiting for signal.", "")])
