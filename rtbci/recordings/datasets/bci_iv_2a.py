"""BCI Competition IV, data set 2a: several runs in a GDF file, held-back labels and rejected trials."""

from dataclasses import replace
from pathlib import Path

from rtbci.recordings.datasets.matlab import class_names, find_truth
from rtbci.recordings.datasets.options import DatasetOptions
from rtbci.signals.recording import Recording

_CUES = ("769", "770", "771", "772")
_UNKNOWN, _REJECTED, _NEW_RUN = "783", "1023", "32766"
_CUE_WITHIN = 3.0
"""A rejection is marked at the start of its trial, 2 s before the cue."""


def complete_2a(recording: Recording, path: Path, options: DatasetOptions) -> Recording:
    """Put joints between the runs, fill in the held-back cues, and mark those of rejected trials."""
    events, notes = sorted(recording.events), []
    if unknown := [index for index, event in enumerate(events) if event.label == _UNKNOWN]:
        name = f"{path.stem}.mat"
        if truth := find_truth(options, [path.with_name(name), path.parent / "true_labels" / name]):
            for index, cue in zip(
                unknown, class_names(truth, "classlabel", len(unknown), _CUES), strict=True
            ):
                events[index] = replace(events[index], label=cue)
        else:
            notes.append(
                f"{path.name}: Its cues are held back. Put {name} beside it, or add 'truth=PATH' to --labels."
            )
    rejections = [event.onset for event in events if event.label == _REJECTED]
    for index, event in enumerate(events):
        if event.label in _CUES and any(0 <= event.onset - at <= _CUE_WITHIN for at in rejections):
            events[index] = replace(event, label="rejected")
    runs = {round(event.onset * recording.sfreq) for event in events if event.label == _NEW_RUN}
    joints = tuple(sorted((runs | set(recording.joints)) - {0}))
    return replace(recording, events=tuple(events), joints=joints, notes=(*recording.notes, *notes))
