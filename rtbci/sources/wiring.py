"""Which of a device's channels hold what, and their worth in µV. Nothing is guessed."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from rtbci.signals.channel_kinds import Kind, channel_kind, is_electrode, rows_to_name, settle_kinds
from rtbci.signals.channels import normalise, normalise_all, without_reference
from rtbci.signals.errors import RtbciError, listing, unknown
from rtbci.signals.settings import require
from rtbci.signals.stream import MAX_BURST, STALE_AFTER, Array, StreamInfo
from rtbci.signals.units import microvolts_per
from rtbci.sources.device import Channel, Header

_ROLES: tuple[Kind, ...] = ("trigger", "counter", "validity")
_SKIP = "-"
_RANGE = re.compile(r"(-?\d{1,6})(?:-(\d{1,6}))?")


@dataclass(frozen=True)
class AmplifierSettings:
    """What a profile or an address says of any amplifier. It overrides what the device says.

    Channels are chosen by name or by number, from 1; -1 is the last.
    """

    channels: tuple[str, ...] | None = None
    """A name for every channel, or for every EEG channel; `-` leaves one out."""
    eeg: tuple[str, ...] | None = None
    keep: tuple[str, ...] = ()
    """Channels to deliver beside the EEG if they are there, such as those that a model was trained on."""
    trigger: str | None = None
    trigger_mask: int | None = None
    counter: str | None = None
    validity: str | None = None
    unit: str | None = None
    scale: float | None = None
    """µV a count."""
    gain: float | tuple[float, ...] | None = None
    """Of an analog amplifier before the converter: one for all, or one for each EEG channel."""
    rail_volts: float | None = None
    """Where the converter clips, at its own input."""
    mains: float | None = None
    burst: float | None = None
    stamps: Literal["use", "ignore"] = "use"
    """Stamps on a clock of the amplifier's own say nothing of how late its samples are."""

    def __post_init__(self) -> None:
        if self.unit is not None and microvolts_per(self.unit) is None:
            raise unknown("unit", self.unit, ("V", "mV", "uV", "nV"))
        require(
            self.unit is None or self.scale is None, "scale", "left out where a unit is given", self.scale
        )
        for key in ("scale", "gain", "rail_volts", "trigger_mask"):
            value = getattr(self, key)
            numbers = np.array(1 if value is None else value, dtype=float)
            require(bool(((numbers >= 1e-12) & (numbers <= 1e12)).all()), key, "above 0, up to 1e12", value)
        require(self.mains in (None, 50, 60), "mains", "50 or 60", self.mains)
        tolerable = self.burst is None or STALE_AFTER <= self.burst <= MAX_BURST
        require(tolerable, "burst", f"{STALE_AFTER} to {MAX_BURST:g} s", self.burst)


@dataclass(frozen=True)
class Wiring:
    info: StreamInfo
    rows: Array
    """The channels that hold EEG."""
    scale: Array
    """For each of them, the µV that a value of 1 stands for."""
    triggers: tuple[int, ...]
    counter: int | None
    validity: int | None


class Incomplete(RtbciError):
    """The device does not tell something that the user must supply: the settings in `needs`."""

    def __init__(self, message: str, needs: tuple[str, ...]) -> None:
        super().__init__(message)
        self.needs = needs


def wire(header: Header, settings: AmplifierSettings) -> Wiring:
    labels, kinds = _identify(header, settings)
    rows = [row for row, kind in enumerate(kinds) if kind == "eeg"]
    if not rows:
        raise Incomplete(
            f"None of the channels of {header.name} ({listing(filter(None, labels))}) is EEG by its name, "
            "type and unit. Say which are, as in ',eeg=1-8'.",
            ("eeg",),
        )
    channels = [header.channels[row] for row in rows]
    scales = [_scale(channel, settings) for channel in channels]
    _check_complete(header, [labels[row] for row in rows], channels, scales)
    gains = np.atleast_1d(1.0 if settings.gain is None else settings.gain)
    require(len(gains) in (1, len(rows)), "gain", f"one number, or {len(rows)} of them", settings.gain)
    scale = np.array(scales) / gains
    rails = None
    if settings.rail_volts:
        rails = np.full(len(rows), 1e6 * settings.rail_volts) / gains
    elif all(channel.rail for channel in channels):
        rails = np.array([channel.rail for channel in channels]) * scale
    info = StreamInfo(
        header.name,
        header.sfreq,
        normalise_all([labels[row] for row in rows], labels),
        None if rails is None else tuple(rails.tolist()),
        settings.burst or header.burst,
        settings.mains or header.mains,
        header.simulated,
        header.replayed,
        header.speed,
        header.origin,
    )
    triggers, counters, validities = ([r for r, kind in enumerate(kinds) if kind == role] for role in _ROLES)
    return Wiring(
        info,
        np.array(rows),
        scale,
        tuple(triggers),
        min(counters, default=None),
        min(validities, default=None),
    )


def _identify(header: Header, settings: AmplifierSettings) -> tuple[list[str], list[Kind]]:
    """Each channel's name and kind."""
    labels, given = [channel.label for channel in header.channels], list(settings.channels or ())
    if len(given) == len(labels):
        labels, given = given, []
    kinds = _kinds(header, labels, settings)
    rows = [row for row, kind in enumerate(kinds) if kind == "eeg"]
    named = rows_to_name(labels, kinds, len(given)) if given else []
    if named is None or (given and settings.eeg and named != rows):
        either = f", or {len(rows)} for those that are EEG" if 0 < len(rows) < len(labels) else ""
        raise RtbciError(
            f"Expected {len(labels)} names for the channels of {header.name}{either}; got {len(given)}. "
            f"To use only some channels, say which, as in ',eeg=1-{len(given)}'."
        )
    for row, name in zip(named, given, strict=True):
        labels[row], kinds[row] = name, "eeg" if settings.eeg else channel_kind(name)
    return labels, ["other" if name == _SKIP else kind for name, kind in zip(labels, kinds, strict=True)]


def _kinds(header: Header, labels: Sequence[str], settings: AmplifierSettings) -> list[Kind]:
    declared = [channel.kind for channel in header.channels]
    kinds = [channel_kind(name, kind) for name, kind in zip(labels, declared, strict=True)]
    kinds = settle_kinds(labels, kinds, declared)
    if settings.eeg:
        kinds = ["other" if kind == "eeg" else kind for kind in kinds]
        for choice in settings.eeg:
            for row in _rows(choice, labels, "eeg", header.name):
                kinds[row] = "eeg"
    elif any(microvolts_per(channel.unit) for channel in header.channels):
        for row, channel in enumerate(header.channels):
            is_sensor = channel.unit and not microvolts_per(channel.unit) and not is_electrode(labels[row])
            if kinds[row] == "eeg" and is_sensor:
                kinds[row] = "other"
    kept = {name.casefold() for name in settings.keep}
    kinds = [
        "eeg" if name.strip(". ").casefold() in kept else kind
        for name, kind in zip(labels, kinds, strict=True)
    ]
    for role in _ROLES:
        if choice := getattr(settings, role):
            kinds = ["other" if kind == role else kind for kind in kinds]
            for row in () if choice.lower() == "none" else _rows(choice, labels, role, header.name):
                kinds[row] = role
    return kinds


def _rows(choice: str, labels: Sequence[str], key: str, device: str) -> range:
    """The rows that a name, a number or a range such as `1-8` stands for."""
    if numbers := _RANGE.fullmatch(choice.strip()):
        first = int(numbers[1]) + (len(labels) + 1 if int(numbers[1]) < 0 else 0)
        last = int(numbers[2] or first)
        require(
            1 <= first <= last <= len(labels), key, f"among the {len(labels)} channels of {device}", choice
        )
        return range(first - 1, last)
    for row, spellings in enumerate(zip(labels, without_reference(labels), strict=True)):
        if any(name and normalise(name).casefold() == normalise(choice).casefold() for name in spellings):
            return range(row, row + 1)
    raise RtbciError(
        f"Expected {key} to be a channel of {device}, by number or by name "
        f"({listing(filter(None, labels))}), got {choice!r}."
    )


def _scale(channel: Channel, settings: AmplifierSettings) -> float | None:
    if settings.unit:
        return microvolts_per(settings.unit)
    return settings.scale or channel.scale or microvolts_per(channel.unit)


def _check_complete(
    header: Header, names: Sequence[str], channels: Sequence[Channel], scales: Sequence[float | None]
) -> None:
    lacks = {}
    if not all(names):
        lacks["channels"] = (
            f"{header.name} gives no name to {names.count('')} of its {len(header.channels)} channels. "
            f"Give all {len(names)} names in order, as in ',channels=C3+Cz+C4'."
        )
    if None in scales:
        units = {channel.unit for channel, scale in zip(channels, scales, strict=True) if scale is None}
        lacks["unit"] = (
            f"Expected a unit of voltage from {header.name}, got {listing(sorted(filter(None, units)))}. "
            "Give it as ',unit=uV' (or V, mV, nV), or the µV a count as ',scale=0.1'."
        )
    if lacks:
        raise Incomplete(" ".join(lacks.values()), tuple(lacks))
