"""The sources by their name in `--source`. A new one is a file with an `open_...`, and a line here."""

SOURCES = {
    "lsl": "rtbci.sources.lsl:open_lsl",
    "brainflow": "rtbci.sources.brainflow:open_brainflow",
    "scan": "rtbci.sources.neuroscan.scan:open_scan",
    "curry": "rtbci.sources.neuroscan.curry:open_curry",
    "labchart": "rtbci.sources.labchart:open_labchart",
    "nidaq": "rtbci.sources.nidaq:open_nidaq",
    "file": "rtbci.sources.file:open_file",
    "person": "rtbci.sources.recorded:open_recorded",
    "sim": "rtbci.sources.simulated:open_simulated",
}
