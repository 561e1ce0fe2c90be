"""The two plots with axes: the spectrum, and band power over the hands' cortex."""

import numpy as np
import pyqtgraph
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSizePolicy

from rtbci.dashboard import theme
from rtbci.dashboard.parts import Text
from rtbci.dashboard.scene import HISTORY, POWER_SITES, Scene
from rtbci.signals.stream import Array

SITE_COLOURS = {"C3": theme.COMMAND_COLOURS["right"], "C4": theme.COMMAND_COLOURS["left"]}
"""Each site has the colour of the hand that it moves."""
_HIGHEST = 70.0
_SPECTRUM_STEP = 0.5
_FLOOR = 1e-3
_BANDS = ((8, 13), (13, 30))


class _Plot(pyqtgraph.PlotWidget):
    """pyqtgraph renders its labels as HTML, so no name from a file or stream goes into one."""

    def __init__(self, scene: Scene) -> None:
        super().__init__(background=theme.PANEL, enableMenu=False)
        self._scene = scene
        self.setMinimumHeight(70)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setMouseEnabled(False, False)
        self.hideButtons()
        self.getViewBox().setBackgroundColor(theme.GROUND)
        for side in ("left", "bottom"):
            axis = self.getAxis(side)
            axis.setPen(theme.PANEL)
            axis.setTextPen(theme.FAINT)
            axis.setStyle(tickFont=theme.font(11), tickLength=0, maxTickLevel=0)
        self.getAxis("left").setWidth(28)
        self.getAxis("bottom").setHeight(17)
        self._curves = {site: self._curve(SITE_COLOURS[site]) for site in POWER_SITES}

    def _curve(self, colour: str) -> pyqtgraph.PlotCurveItem:
        curve = pyqtgraph.PlotCurveItem(pen=pyqtgraph.mkPen(colour), antialias=True)
        self.addItem(curve)
        return curve

    def _fit(self, values: Array, step: float) -> None:
        """Whole steps, so that the axis does not twitch."""
        low, high = np.floor(values.min() / step) * step, np.ceil(values.max() / step + 0.01) * step
        self.setYRange(low, high, padding=0.12)
        self.getAxis("left").setTicks([[(value, f"{value:.0f}") for value in (low, (low + high) / 2, high)]])


class SpectrumPlot(_Plot):
    def __init__(self, scene: Scene) -> None:
        super().__init__(scene)
        self._renewed = 0.0
        self._median = self._curve(theme.TEXT)
        for band, opacity in zip(_BANDS, (0.1, 0.045), strict=True):
            shade = pyqtgraph.LinearRegionItem(
                band, brush=theme.tint(theme.ACCENT, opacity), pen=(0, 0, 0, 0), movable=False
            )
            shade.setZValue(-1)
            self.addItem(shade)
        self.setXRange(0, _HIGHEST, padding=0)
        self.getAxis("bottom").setTicks(
            [[(hz, f"{hz} Hz" if hz == 60 else str(hz)) for hz in range(10, 70, 10)]]
        )

    def refresh(self) -> None:
        scope = self._scene.scope
        if self._scene.time - self._renewed < _SPECTRUM_STEP:
            return
        self._renewed = self._scene.time
        spectrum = scope.spectrum(4.0) if scope else None
        for curve in (self._median, *self._curves.values()):
            curve.clear()
        if scope is None or spectrum is None:
            return
        shown = (spectrum[0] > 0) & (spectrum[0] <= _HIGHEST)
        frequencies, decibels = spectrum[0][shown], _decibels(spectrum[1][:, shown])
        names = scope.info.ch_names
        lines = {self._curves[site]: decibels[names.index(site)] for site in POWER_SITES if site in names}
        lines[self._median] = np.median(decibels, axis=0)
        for curve, values in lines.items():
            curve.setData(frequencies, values)
        self._fit(np.array(list(lines.values())), 10)


class PowerPlot(_Plot):
    def __init__(self, scene: Scene) -> None:
        super().__init__(scene)
        self.setXRange(-HISTORY, 0, padding=0)
        self.getAxis("bottom").setTicks([[(-ago, f"−{ago} s") for ago in (5, 15, 25)]])

    def refresh(self) -> None:
        levels = []
        for site, curve in self._curves.items():
            times, power = np.array(self._scene.power[site]).reshape(-1, 2).T
            levels.append(_decibels(power))
            curve.setData(times - self._scene.time, levels[-1])
        if len(known := np.concatenate(levels)):
            self._fit(known, 2)


def site_key(median: bool = False) -> tuple[Text, ...]:
    """The legend of either plot."""
    colours = ({"median": theme.TEXT} if median else {}) | SITE_COLOURS
    key = tuple(Text(role="small") for _ in colours)
    for text, (name, colour) in zip(key, colours.items(), strict=True):
        text.put(f"— {name}", colour)
    return key


def _decibels(power: Array) -> Array:
    return 10 * np.log10(np.maximum(power, _FLOOR), dtype=np.float64)
