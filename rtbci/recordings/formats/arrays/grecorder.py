"""g.Recorder's HDF5: samples in µV, a description in XML, and each change of a trigger."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np

from rtbci.recordings.contents import Contents, FileChannel, damaged
from rtbci.signals.markers import code_label
from rtbci.signals.recording import Event

_SAMPLES, _DESCRIPTION = "RawData/Samples", "RawData/AcquisitionTaskDescription"


def is_grecorder(variables: Mapping[str, Any]) -> bool:
    return _SAMPLES in variables and _DESCRIPTION in variables


def read_grecorder(path: Path, variables: Mapping[str, Any]) -> Contents:
    try:
        description, data = _xml(variables[_DESCRIPTION]), np.asarray(variables[_SAMPLES], np.float32).T
        sfreq = float(
            description.findtext(".//SamplingFrequency") or description.findtext(".//SampleRate") or 0
        )
        entries = description.findall(".//ChannelProperties/ChannelProperties")
        if data.ndim != 2 or (entries and len(entries) != len(data)):
            raise ValueError(f"it describes {len(entries)} channels, and has samples of shape {data.T.shape}")
        channels = [
            FileChannel.named(entry.findtext("ChannelName") or "", "µV", entry.findtext("ChannelType") or "")
            for entry in entries or [description.makeelement("none", {})] * len(data)
        ]
        events, spare = _events(variables, sfreq or 1.0)
    except (ValueError, TypeError, LookupError, ElementTree.ParseError) as error:
        raise damaged(path, "g.Recorder's HDF5", error) from error
    return Contents.held("g.Recorder", sfreq, channels, data, events=events, spare_events=spare)


def _events(variables: Mapping[str, Any], sfreq: float) -> tuple[tuple[Event, ...], tuple[Event, ...]]:
    """Each rise of a trigger, under its name if it has one, and again under its number."""
    places, numbers, values = (
        np.ravel(variables.get(f"AsynchronData/{name}", ())).tolist() for name in ("Time", "TypeID", "Value")
    )
    types = variables.get("AsynchronData/AsynchronSignalTypes")
    names = {
        entry.findtext("ID"): (entry.findtext("Name") or "").strip()
        for entry in (() if types is None else _xml(types))
    }
    rises = [
        (place / sfreq, code_label(number))
        for place, number, value in zip(places, numbers, values or [1] * len(places), strict=False)
        if value
    ]
    return (
        tuple(Event(onset, 0.0, names.get(number) or number) for onset, number in rises),
        tuple(Event(onset, 0.0, number) for onset, number in rises if names.get(number)),
    )


def _xml(value: Any) -> ElementTree.Element:
    text = np.ravel(value)[0]
    return ElementTree.fromstring(
        (text.decode(errors="replace") if isinstance(text, bytes) else text).strip("\0")
    )
