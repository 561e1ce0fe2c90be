"""What the files beside a recording say of it: its events, and in BIDS the types of its channels."""

from dataclasses import replace
from itertools import dropwhile
from pathlib import Path

from rtbci.recordings.contents import Contents
from rtbci.recordings.formats.companions import beside
from rtbci.recordings.formats.text.event_lists import EventList, read_event_list, read_rows
from rtbci.recordings.hints import Hints
from rtbci.signals.channel_kinds import channel_kind
from rtbci.signals.errors import RtbciError
from rtbci.signals.units import microvolts_per

_BIDS_LEVELS = 4
"""From eeg/ through the session and the person to the data set, whose sidecars hold for all that they fit."""


def listed_events(path: Path, contents: Contents, hints: Hints, has_events: bool) -> EventList | None:
    """The list that the user names, that of BIDS, or for a file without events one that is named after it."""
    sfreq = hints.sfreq or contents.sfreq
    if hints.events:
        named = Path(hints.events).expanduser()
        if not named.is_file():
            raise RtbciError(f"There is no list of events at {named}. Check the path.")
        return read_event_list(named, contents, sfreq)
    found = _bids_sidecar(path, "events")
    if not found and not has_events:
        endings = ("_events.tsv", "_events.csv", "_events.txt", "_intervalMarker.csv")
        found = beside(path, *(path.stem + ending for ending in endings), f"{path.name}.stims.csv")
    if not found:
        return None
    try:
        listed = read_event_list(found, contents, sfreq)
    except RtbciError as error:
        # Nobody asked for it, so it must not keep the recording shut.
        return EventList(notes=(f"The list beside it is not used. {error}",))
    return replace(listed, notes=(f"Its events are read from {found.name}.", *listed.notes))


def with_channel_types(contents: Contents, path: Path) -> Contents:
    """EDF and BrainVision have no place for a channel's type, so BIDS keeps it apart."""
    if not (found := _bids_sidecar(path, "channels")):
        return contents
    header, *rows = [*dropwhile(lambda row: "name" not in map(str.lower, row), read_rows(found))] or [[]]
    entries = (dict(zip(map(str.lower, header), row, strict=False)) for row in rows)
    stated = {entry.get("name", "").casefold(): entry for entry in entries}
    channels = []
    for channel in contents.channels:
        entry = stated.get(channel.name.casefold(), {})
        kind = channel_kind("", entry.get("type", "")) if channel.kind == "eeg" else channel.kind
        unit = channel.unit or (entry["units"] if microvolts_per(entry.get("units", "")) else "")
        channels.append(replace(channel, kind=kind, unit=unit))
    return replace(contents, channels=tuple(channels))


def _bids_sidecar(path: Path, suffix: str) -> Path | None:
    *entities, modality = path.stem.split("_")
    if not entities or modality.lower() != "eeg":
        return None
    for folder in path.absolute().parents[:_BIDS_LEVELS]:
        fitting = [
            other for other in folder.glob(f"*_{suffix}.tsv") if {*other.stem.split("_")[:-1]} <= {*entities}
        ]
        if fitting:
            return max(fitting, key=lambda other: len(other.name))
    return None
