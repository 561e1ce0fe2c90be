"""The streams of an XDF file that rtbci recorded, known to both its writer and its reader.

EEG                    float32 µV, a stamp for each sample on the recorder's clock; NaN for a few samples that
                       were lost. `desc/rtbci` has `format`, `burst`, `first_sample` (counted over the whole
                       file) and perhaps `mains`, `simulated`, `replayed`, `person` (a code), `sitting` and
                       `start` (ISO 8601); a channel may have a `rail`. If the amplifier, its rate or its
                       channels change, a new stream begins.
rtbci-markers          two strings: the label, and the duration in seconds.
rtbci-commands         the JSON message of every command, as stdout has it.
rtbci-probabilities    left, right, forward, stop; NaN where there was no estimate.
rtbci-session          JSON, of which a reader skips what it does not know:
                       {"restart": SAMPLE, "model": {...} or null} where the decoder's window started empty;
                       {"dropped": COUNT, "restart": SAMPLE} where a full disk cost samples;
                       {"lost": COUNT, "sample": SAMPLE} where the stream was found to have lost some;
                       {"rate": HZ or null, "sample": SAMPLE} while its true rate is not the declared one;
                       {"seq": SEQ, "hardware": {OUTPUT: WORD}} where what hardware gets changes.
"""

FORMAT = 1
MARKERS = "rtbci-markers"
COMMANDS = "rtbci-commands"
PROBABILITIES = "rtbci-probabilities"
SESSION = "rtbci-session"
