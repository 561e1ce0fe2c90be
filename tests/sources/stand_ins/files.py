"""The recording as files."""

import numpy as np

from tests.sources.stand_ins.take import CODES, EVENTS, MICROVOLTS, NAMES, SFREQ

DURATION = 0.2


def write_fif(folder, n_samples=300, per_microvolt=1e-6):
    import mne

    info = mne.create_info(list(NAMES), SFREQ, "eeg")
    raw = mne.io.RawArray(MICROVOLTS[:n_samples].T * per_microvolt, info, verbose="error")
    raw.set_annotations(mne.Annotations([at / SFREQ for at in EVENTS], DURATION, list(EVENTS.values())))
    raw.save(path := folder / "take, one_raw.fif", verbose="error")
    return path


def write_brainflow(folder, board, keep=slice(400), other=CODES):
    """A BrainFlow file of `board`, with `other` on its first "other" row. Returns its settings."""
    from rtbci.sources.brainflow import eeg_boards

    rows, numbers = eeg_boards()[board], np.arange(len(CODES))
    table = np.zeros((len(CODES), rows["num_rows"]))
    table[:, rows["eeg_channels"]] = MICROVOLTS
    table[:, rows["other_channels"][0]] = other
    table[:, rows["package_num_channel"]] = numbers % 256
    table[:, rows["timestamp_channel"]] = 1.7e9 + numbers / SFREQ
    np.savetxt(path := folder / "board.csv", table[keep], "%.6f", "\t")
    return f"file={path},master_board={board}"
