"""The marker streams of an XDF file, placed among the samples by their time stamps."""

from collections.abc import Sequence

import numpy as np

from rtbci.recordings import xdf_layout
from rtbci.recordings.formats.xdf.streams import Stream, text_of
from rtbci.recordings.interpreting import timing
from rtbci.recordings.interpreting.codes import plain_codes, runs
from rtbci.signals.channel_kinds import channel_kind
from rtbci.signals.markers import MarkerLayout, code_label
from rtbci.signals.recording import Event
from rtbci.signals.stream import Array

_OUTPUTS = (xdf_layout.COMMANDS, xdf_layout.PROBABILITIES, xdf_layout.SESSION)
"""What the decoder made of the signal. As events, its commands would be taken for cues."""


def is_markers(stream: Stream) -> bool:
    if stream.name in _OUTPUTS or not stream.channels:
        return False
    return stream.is_text or channel_kind("", stream.type) == "trigger" or "marker" in stream.type.lower()


def marker_events(streams: Sequence[Stream], stamps: Array, sfreq: float) -> list[Event]:
    """The events of all marker streams, for samples with these `stamps`."""
    # If a clock was set back without the recorder noticing, times repeat: the nth era belongs to the nth.
    starts = np.r_[0, np.flatnonzero(np.diff(stamps) < -timing.RESET) + 1, len(stamps)]
    events = []
    for stream in filter(is_markers, streams):
        indices, labels, durations = _markers(stream)
        times = stream.stamps[indices]
        eras = np.cumsum(np.diff(stream.stamps, prepend=-np.inf) < -timing.RESET)[indices]
        eras = np.minimum(eras, len(starts) - 2)
        for first, last, era in runs(eras):
            start, stop = starts[int(era) : int(era) + 2]
            spans = np.stack([times[first:last], times[first:last] + durations[first:last]])
            onsets, ends = (start + timing.places_of(spans, stamps[start:stop], sfreq)) / sfreq
            for onset, end, label, stated in zip(
                onsets.tolist(),
                ends.tolist(),
                labels[first:last],
                durations[first:last].tolist(),
                strict=True,
            ):
                # The stated duration stands, unless a gap or a sped-up source gave it other samples.
                agrees = abs(end - onset - stated) <= max(0.01 * stated, 2 / sfreq)
                events.append(Event(onset, stated if agrees else end - onset, label))
    return events


def _markers(stream: Stream) -> tuple[list[int], list[str], Array]:
    """The index, label and duration of each sample that marks something."""
    names = [text_of(element, "label") or text_of(element, "name") for element in stream.channels]
    layout = MarkerLayout(stream.type, names, stream.is_text)
    # A sampled stream is a trigger line; in an irregular one, every sample is a marker.
    if stream.sfreq and not stream.is_text and not layout.one_hot:
        line = plain_codes(stream.values[:, layout.line])
        marks = [(at, code_label(code), 0.0) for at, _, code in runs(line) if code]
    else:
        marks = [(at, *mark) for at, sample in enumerate(stream.values) for mark in layout.read(sample)]
    return [mark[0] for mark in marks], [mark[1] for mark in marks], np.array([mark[2] for mark in marks])
