"""The formats that MNE reads."""

from pathlib import Path

from rtbci.signals.channels import normalise_all
from rtbci.signals.errors import RtbciError
from rtbci.signals.recording import Event, Recording
from rtbci.signals.stream import Array, StreamInfo


def read_with_mne(path: Path) -> Recording:
    """Open a file without loading its samples."""
    import mne

    try:
        raw = mne.io.read_raw(path, verbose="error")
    except Exception as error:  # MNE's readers raise nearly every kind for a damaged file
        raise RtbciError(f"{path} is damaged or no EEG recording: {error}") from error
    picks = mne.pick_types(raw.info, eeg=True, exclude=())
    info = StreamInfo(path.name, raw.info["sfreq"], normalise_all([raw.ch_names[index] for index in picks]))
    events = tuple(
        Event(float(note["onset"] - raw.first_time), float(note["duration"]), str(note["description"]))
        for note in raw.annotations
    )

    def fetch(start: int, stop: int) -> Array:
        return raw.get_data(picks, start, stop, verbose="error") * 1e6

    return Recording(info, int(raw.n_times), fetch, events)
