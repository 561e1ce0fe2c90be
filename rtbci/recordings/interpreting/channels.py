"""Which of a file's channels are EEG, and what they are called."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from rtbci.recordings.contents import FileChannel
from rtbci.recordings.hints import Hints
from rtbci.signals.channel_kinds import channel_kind, is_electrode, rows_to_name, settle_kinds
from rtbci.signals.channels import is_known, normalise, without_reference
from rtbci.signals.errors import RtbciError, listing
from rtbci.signals.units import microvolts_per


def settle_channels(
    channels: Sequence[FileChannel], path: Path, hints: Hints, decided: bool
) -> list[FileChannel]:
    """The channels with the user's names and unit, and with only voltages left as EEG."""
    settled = list(channels) if decided else _among_each_other(_demote_by_unit(channels, hints))
    if hints.channels:
        settled = _rename(settled, hints.channels, path)
    kept = {name.casefold() for name in hints.keep if not is_known(name)}
    settled = [replace(c, kind="eeg") if c.name.rstrip(". ").casefold() in kept else c for c in settled]
    if hints.unit:
        settled = [replace(c, unit=hints.unit) if c.kind in ("eeg", "body") else c for c in settled]
    return settled


def _among_each_other(channels: Sequence[FileChannel]) -> list[FileChannel]:
    kinds = settle_kinds(*([getattr(c, key) for c in channels] for key in ("name", "kind", "declared")))
    return [replace(channel, kind=kind) for channel, kind in zip(channels, kinds, strict=True)]


def _demote_by_unit(channels: Sequence[FileChannel], hints: Hints) -> list[FileChannel]:
    """Beside channels in volts, one in another unit is a sensor. Without any, the header may be careless."""
    some_volts = any(c.kind == "eeg" and microvolts_per(c.unit) for c in channels)

    def is_sensor(channel: FileChannel) -> bool:
        if channel.kind != "eeg" or microvolts_per(channel.unit):
            return False
        if not channel.unit:
            return some_volts and not is_electrode(channel.name)
        return some_volts or not (hints.unit or hints.channels or is_electrode(channel.name))

    return [replace(channel, kind="other") if is_sensor(channel) else channel for channel in channels]


def _rename(channels: list[FileChannel], names: Sequence[str], path: Path) -> list[FileChannel]:
    def key(name: str) -> str:
        return normalise(name).casefold()

    wanted = {key(name) for name in names}
    # Names that the file has already can only be a choice: renaming by them would swap electrodes.
    own = [channel.name for channel in channels]
    spellings = [{key(name), key(plain)} for name, plain in zip(own, without_reference(own), strict=True)]
    if wanted <= set().union(*spellings):
        return [
            replace(c, kind="eeg" if keys & wanted else "other" if c.kind == "eeg" else c.kind)
            for c, keys in zip(channels, spellings, strict=True)
        ]
    rows = rows_to_name(own, [channel.kind for channel in channels], len(names))
    if rows is None:
        eeg = [row for row, channel in enumerate(channels) if channel.kind == "eeg"]
        raise RtbciError(
            f"--channels has {len(names)} names, but {path.name} has {len(eeg)} EEG channels "
            f"({listing(channels[row].name or f'column {row + 1}' for row in eeg)}). Give a name for each of "
            f"them, or for each of all {len(channels)} columns with - for those to skip."
        )
    renamed = list(channels)
    for row, name in zip(rows, names, strict=True):
        kind = "other" if name == "-" else channel_kind(name)
        renamed[row] = replace(channels[row], name=channels[row].name if name == "-" else name, kind=kind)
    return renamed
