"""Sources of EEG. A new one is a file with an `open_...(target, options)` function and a line here."""

SOURCES = {
    "lsl": "rtbci.sources.lsl:open_lsl",
    "brainflow": "rtbci.sources.brainflow:open_brainflow",
    "file": "rtbci.sources.file:open_file",
    "sim": "rtbci.sources.simulated:open_simulated",
}
