"""The streams of an XDF file that rtbci recorded, known to both its writer and its reader.

EEG                    float32 µV, a stamp for each sample on the recorder's clock. `desc/rtbci` has `format`,
                       `burst`, `first_sample` (counted over the whole file) and perhaps `mains` and
                       `simulated`; a channel may have a `rail`. If the amplifier's rate or channels change,
                       a new stream begins.
rtbci-markers          two strings: the label, and the duration in seconds.
rtbci-commands         the JSON message of every command.
rtbci-probabilities    left, right, forward, stop; NaN where there was no estimate.
rtbci-session          JSON: {"restart": SAMPLE, "model": {...} or null} where the decoder started afresh,
                       and {"dropped": COUNT, "restart": SAMPLE} where a full disk cost samples.
"""

FORMAT = 1
MARKERS = "rtbci-markers"
COMMANDS = "rtbci-commands"
PROBABILITIES = "rtbci-probabilities"
SESSION = "rtbci-session"
