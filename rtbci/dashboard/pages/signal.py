"""See that every electrode gives EEG."""

import math

from PySide6.QtWidgets import QStackedWidget

from rtbci.dashboard import electrodes, theme
from rtbci.dashboard.console import Console
from rtbci.dashboard.pages.base import Page, Standing
from rtbci.dashboard.parts import Button, Card, Lines, Menu, Options, Text, column, panel, row
from rtbci.dashboard.views.head_map import HeadMap, quality_colour
from rtbci.dashboard.views.plots import SpectrumPlot, site_key
from rtbci.dashboard.views.traces import TracesView, every_channel, motor_channels
from rtbci.lab.seat import Seat
from rtbci.lab.source_controls import SourceControls
from rtbci.lab.status import Status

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
_MOST_FINDINGS = 3


class SignalPage(Page):
    title = "Signal"

    def __init__(self, console: Console) -> None:
        super().__init__(console)
        self.traces = traces = TracesView(self.scene, every_channel)
        self.head, self._spectrum = HeadMap(self.scene, self._toggle), SpectrumPlot(self.scene)
        self.findings = Lines()
        self.rate, self.lost = Text(role="small"), Text(role="small")
        self.retrain = Button(
            "The model cannot run on these electrodes: train again…", lambda: console.go("Train"), "small"
        )
        self.measure = Button(
            "Impedances", lambda: self.remote.ask(SourceControls.measure_impedances), "small"
        )
        self.band = Menu(_BANDS, self.scene.band, lambda band: self.scene.set_filters(band, self.scene.notch))
        self.notch = Menu(_NOTCHES, None, lambda notch: self.scene.set_filters(self.scene.band, notch))
        self.scale = Menu(_SCALES, traces.microvolts, lambda value: setattr(traces, "microvolts", value))
        self.span = Menu(_SPANS, traces.seconds, lambda value: setattr(traces, "seconds", value))
        groups = {"All channels": every_channel, "Motor area": motor_channels}
        self.channels = Menu(groups, every_channel, lambda value: setattr(traces, "choose", value))
        menus = row(self.channels, self.band, self.notch, self.scale, self.span, None, gap=6)
        views = QStackedWidget()
        views.addWidget(self.head)
        views.addWidget(panel(column(row(None, *site_key(median=True)), (self._spectrum, 1))))
        self.view = Options({"Head": 0, "Spectrum, dB": 1}, views.setCurrentIndex)
        cap = Card(
            "Electrodes",
            (views, 1),
            self.findings,
            self.retrain,
            tools=(self.measure, self.view),
            gap=4,
        )
        cap.setMinimumWidth(440)
        eeg = Card("EEG", (traces, 1), menus, tools=(self.rate, self.lost))
        self.setLayout(row((eeg, 4), (cap, 3)))

    def standing(self) -> Standing:
        source, quality = self.scene.status.source, self.scene.quality
        if source and source.rate == 0:
            return Standing("No samples", theme.WARNING)
        if not quality or electrodes.UNKNOWN in quality:
            return Standing("Check the cap")
        out = quality.count(electrodes.LEFT_OUT)
        bad = sum(word in electrodes.ADVICE for word in quality)
        return (
            Standing(f"{bad} to check", theme.WARNING)
            if bad
            else Standing(f"{len(quality) - out} good" + f", {out} left out" * bool(out), theme.GOOD)
        )

    def follow(self, before: Status, status: Status) -> None:
        source = status.source
        if source and (not before.source or before.source.number != source.number):
            self.remote.ask(Seat.leave_out, self.console.preferences.amplifier(source.address).left_out)

    def animate(self) -> None:
        self.traces.animate()

    def refresh(self) -> None:
        scene, status, source = self.scene, self.scene.status, self.scene.status.source
        self.head.refresh()
        self._spectrum.refresh()
        found = [
            (words, quality_colour(word)) for word, words in electrodes.findings(scene.names, scene.quality)
        ]
        hint = "Click an electrode to go on without it, or to bring it back.", ""
        self.findings.put(*[*found, hint, ("", "")][:_MOST_FINDINGS])
        self.retrain.setVisible(bool(status.misfit))
        self.measure.setVisible(bool(source and source.impedances is not None))
        # Boards give no EEG while they measure.
        idle = status.hold and not (status.run or status.recording)
        self.measure.setEnabled(bool(source and idle and not source.measuring))
        if source is None or source.rate is None:
            self.rate.put("")
            self.lost.put("")
            return
        speed = source.speed or 1.0
        off = abs(source.rate / (source.info.sfreq * speed) - 1) > _RATE_TOLERANCE
        nominal = f"{source.info.sfreq:g} Hz" + (f" × {speed:g}" if speed != 1 else "")
        self.rate.put(f"{source.rate:.1f} Hz of a nominal {nominal}  ·", theme.WARNING if off else "")
        self.lost.put(f"{source.lost:,} samples lost", theme.WARNING if source.lost else "")

    def _toggle(self, name: str) -> None:
        out = self.scene.status.left_out
        self.console.leave_out([other for other in out if other != name] if name in out else [*out, name])
