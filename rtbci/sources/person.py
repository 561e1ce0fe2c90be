"""A simulated person in a cap. Good for trying the software; never evidence of accuracy."""

from dataclasses import dataclass

import numpy as np
from scipy import signal

from rtbci.signals.channels import position
from rtbci.signals.commands import COMMANDS, MOVEMENTS, STOP
from rtbci.signals.errors import unknown
from rtbci.signals.recording import Event, Recording
from rtbci.signals.settings import require
from rtbci.signals.stream import SAMPLE_TYPE, Array, StreamInfo

_TEN_TWENTY = "Fp1 Fp2 F7 F3 Fz F4 F8 T7 C3 Cz C4 T8 P7 P3 Pz P4 P8 O1 O2"
_TEN_TEN = (
    " FC5 FC3 FC1 FCz FC2 FC4 FC6 C5 C1 C2 C6 CP5 CP3 CP1 CPz CP2 CP4 CP6 Fpz AF7 AF3 AFz AF4 AF8"
    " F5 F1 F2 F6 FT7 FT8 T9 T10 TP7 TP8 P5 P1 P2 P6 PO7 PO3 POz PO4 PO8 Oz Iz"
)
_CAPS = {19: tuple(_TEN_TWENTY.split()), 64: tuple((_TEN_TWENTY + _TEN_TEN).split())}

_AREAS = ("C4", "C3", "Cz")
"""The cortex of the left hand, the right hand and the feet."""
_DESYNCHRONISATION = {
    "left": (1.0, 0.25, 0.0),
    "right": (0.25, 1.0, 0.0),
    "forward": (0.0, 0.0, 1.0),
    "stop": (0.0, 0.0, 0.0),
}
_N_BACKGROUND = 24
_N_RHYTHMS = 2 * len(_AREAS) + 1
_BLINKS_PER_SECOND = 0.2
_LAPSE_SECONDS = 5.0


@dataclass(frozen=True)
class PersonSettings:
    seed: int = 0
    """Who it is: the same seed has the same head and rhythms in every session."""
    skill: float = 0.8
    """From 0, no control at all, to 1."""
    sfreq: float = 256.0
    channels: int = 19
    mains: float = 50.0

    def __post_init__(self) -> None:
        require(self.seed >= 0, "seed", "0 or more", self.seed)
        require(0 <= self.skill <= 1, "skill", "0 to 1", self.skill)
        require(100 <= self.sfreq <= 20_000, "sfreq", "100 to 20000 Hz", self.sfreq)
        require(self.channels in _CAPS, "channels", "19 or 64", self.channels)


class _Filtered:
    """A filter with state over sources × samples, scaled to give unit variance from white noise."""

    def __init__(self, sos: Array, n_sources: int, sfreq: float, *, for_noise: bool = True) -> None:
        response = signal.sosfilt(sos, signal.unit_impulse(round(20 * sfreq)))
        self._gain = 1 / np.linalg.norm(response) if for_noise else 1.0
        self._sos, self._state = sos, np.zeros((len(sos), n_sources, 2))

    def __call__(self, block: Array) -> Array:
        out, self._state = signal.sosfilt(self._sos, block, zi=self._state)
        return self._gain * out


class SimulatedPerson:
    """1/f background, alpha, and mu and beta rhythms that weaken with the intention; blinks and hum.

    Like a real person, it reacts late, tries harder on some attempts than on others, now and then
    lapses, and has rhythms that wax and wane by themselves.
    """

    def __init__(self, settings: PersonSettings, session: int = 0) -> None:
        self._settings = settings
        sfreq, names = settings.sfreq, _CAPS[settings.channels]
        self.info = StreamInfo("Simulated person", sfreq, names, mains=settings.mains, simulated=True)
        head = np.random.default_rng([settings.seed, 0])
        self._noise = np.random.default_rng([settings.seed, 1, session])
        self._effort = np.random.default_rng([settings.seed, 2, session])
        places = np.array([position(name) for name in names])

        def spread(centres: Array, width: float) -> Array:
            return np.exp(-(((places[:, np.newaxis] - centres) / width) ** 2).sum(axis=2) / 2)

        areas = spread(np.array([position(name) for name in _AREAS]) + head.normal(0, 0.04, (3, 2)), 0.24)
        self._rhythm_map = np.hstack([8 * areas, 3.5 * areas, 9 * spread(np.array([[0, -0.9]]), 0.4)])
        self._background_map = 7 * spread(head.uniform(-1, 1, (_N_BACKGROUND, 2)), 0.4)
        self._blink_map = 120 * spread(np.array([[0, 1.15]]), 0.4)
        self._hum_map = head.uniform(0.5, 3, (len(names), 1))

        def band(centre: float, width: float, n_sources: int) -> _Filtered:
            edges = (centre - width, centre + width)
            return _Filtered(signal.butter(2, edges, "bandpass", fs=sfreq, output="sos"), n_sources, sfreq)

        def slow(edge: float) -> Array:
            return signal.bessel(2, edge, fs=sfreq, output="sos")

        mu, beta = head.uniform(9.5, 12), head.uniform(18, 24)
        self._rhythms = (band(mu, 1.5, 3), band(beta, 4, 3), band(mu - 0.5, 1, 1))
        # Poles and zeros that alternate every octave make the power fall as 1/f.
        poles = 0.5 * 4.0 ** np.arange(4)
        pink = signal.zpk2sos(np.exp(-4 * np.pi * poles / sfreq), np.exp(-2 * np.pi * poles / sfreq), 1)
        self._pink = _Filtered(pink, _N_BACKGROUND, sfreq)
        self._waxing = _Filtered(slow(0.2), _N_RHYTHMS, sfreq)
        self._reaction = _Filtered(slow(0.6), len(_AREAS), sfreq, for_noise=False)
        self._eyelid = _Filtered(slow(2.5), 1, sfreq, for_noise=False)
        self.intention = STOP
        self._drive = np.zeros((len(_AREAS), 1))
        self._count, self._lapse_ends = 0, 0.0
        self.generate(round(2 * sfreq))

    def intend(self, command: str) -> None:
        """Start imagining a movement, or relax. May be called from any thread."""
        if command not in COMMANDS:
            raise unknown("intention", command, COMMANDS)
        if command != self.intention:
            skill = self._settings.skill
            lapse = self._effort.random() < 0.3 * (1 - skill)
            depth = 0.85 * skill * (0.8 if lapse else self._effort.uniform(0.75, 1.0))
            self._lapse_ends = self._count + lapse * _LAPSE_SECONDS * self._settings.sfreq
            self._drive = depth * np.array(_DESYNCHRONISATION[command])[:, np.newaxis]
            self.intention = command

    def generate(self, count: int) -> Array:
        """The next channels × `count` samples, in µV."""
        sfreq = self._settings.sfreq
        sizes = np.cumsum([3, 3, 1, _N_RHYTHMS, _N_BACKGROUND, 2])
        # Drawn sample by sample, so that the signal does not depend on how it is asked for.
        noise = self._noise.standard_normal((count, sizes[-1] + len(self.info.ch_names))).T
        *bands, waxing, background, eyes, sensors = np.split(noise, sizes)
        rhythms = np.vstack([rhythm(band) for rhythm, band in zip(self._rhythms, bands, strict=True)])
        rhythms *= np.exp(0.15 * self._waxing(waxing))
        samples = self._count + np.arange(count)
        drive = self._drive * np.where(samples < self._lapse_ends, 0.25, 1.0)
        rhythms[:6] *= np.tile(1 - self._reaction(drive), (2, 1))
        # Half the sum of two squared normals is exponential, which gives a chance for each sample.
        blinks = (eyes**2).sum(axis=0, keepdims=True) / 2 > np.log(sfreq / _BLINKS_PER_SECOND)
        hum = np.sin(2 * np.pi * self._settings.mains * samples / sfreq)
        self._count += count
        data = (
            self._rhythm_map @ rhythms
            + self._background_map @ self._pink(background)
            + self._blink_map @ self._eyelid(blinks * sfreq / 6)
            + self._hum_map * hum
            + np.sqrt(sfreq / 128) * sensors
        )
        return data.astype(SAMPLE_TYPE)


def simulate_run(
    settings: PersonSettings,
    session: int = 0,
    repeats: int = 5,
    classes: tuple[str, ...] = MOVEMENTS,
    seconds: float = 4.0,
) -> Recording:
    """A simulated calibration run, at once: each class `repeats` times in random order, with rest between."""
    person = SimulatedPerson(settings, session)
    order = np.random.default_rng([settings.seed, 3, session]).permutation(list(classes) * repeats)
    length = round(seconds * settings.sfreq)
    cues = [*(cue for movement in order for cue in (STOP, str(movement))), STOP]
    blocks = []
    for cue in cues:
        person.intend(cue)
        blocks.append(person.generate(length))
    duration = length / settings.sfreq
    events = tuple(Event(index * duration, duration, cue) for index, cue in enumerate(cues))
    return Recording.from_array(person.info, np.hstack(blocks), events)
