"""What an LSL stream says of its channels, read from anyone's stream and written into ours."""

import math
from typing import Any

from rtbci.signals.stream import MAX_BURST, STALE_AFTER, StreamInfo
from rtbci.sources.device import Channel, Header
from rtbci.sources.lsl_search import text

PUBLISHED_ID = "rtbci-source-"
"""How the source ids of the streams of `rtbci replay` and `rtbci bridge` begin."""
DURATIONS = "Durations"
"""The type of a stream of markers with their durations. It shares the source id of its EEG, plus this."""


def read_header(stream: Any, scale_field: str | None = None) -> Header:
    """`scale_field` is the path in the description, if any, of the µV that one count is worth."""
    description = stream.desc()
    scale = _number(description, scale_field) if scale_field else None
    channels = []
    node = description.child("channels").child("channel")
    while not node.empty():
        label, name, unit, kind = (text(node.child_value, key) for key in ("label", "name", "unit", "type"))
        channels.append(Channel(label or name, unit, kind, scale, _number(node, "rail")))
        node = node.next_sibling("channel")
    count = stream.channel_count()
    if len(channels) > count:
        # Which of them the stream really carries is anyone's guess.
        channels = []
    channels += [Channel(scale=scale)] * (count - len(channels))
    burst = min(max(_number(description, "rtbci/burst") or 0, STALE_AFTER), MAX_BURST)
    return Header(
        text(stream.name),
        stream.nominal_srate(),
        tuple(channels),
        burst,
        _number(description, "rtbci/mains"),
        bool(_number(description, "rtbci/simulated")),
        bool(_number(description, "rtbci/replayed")),
        _number(description, "rtbci/speed") or 1.0,
        text(description.child("rtbci").child_value, "origin") or _origin(stream),
    )


def _origin(stream: Any) -> str:
    """Without a source id, nothing says that a stream which comes back is the same amplifier's."""
    source_id = text(stream.source_id)
    which = f"source_id={source_id}" if source_id else f"one with no source_id ({stream.uid()[:8]})"
    return f"{which} on {text(stream.hostname)}"


def write_header(stream: Any, info: StreamInfo) -> None:
    """Describe EEG in µV by LSL's conventions, and add what only rtbci reads."""
    channels = stream.desc().append_child("channels")
    for row, name in enumerate(info.ch_names):
        node = channels.append_child("channel")
        for key, value in (("label", name), ("unit", "microvolts"), ("type", "EEG")):
            node.append_child_value(key, value)
        if info.rails:
            node.append_child_value("rail", str(info.rails[row]))
    ours = stream.desc().append_child("rtbci")
    facts = {
        "burst": info.burst,
        "mains": info.mains,
        "speed": info.speed,
        "origin": info.origin or info.name,
    }
    for key, fact in (facts | {"simulated": int(info.simulated), "replayed": int(info.replayed)}).items():
        if fact:
            ours.append_child_value(key, str(fact))


def _number(node: Any, path: str) -> float | None:
    for name in path.split("/"):
        node = node.child(name)
    try:
        # C's own formatting writes a decimal comma under many locales.
        number = float(text(node.child_value).replace(",", "."))
    except ValueError:
        return None
    return number if 0 < number < math.inf else None
