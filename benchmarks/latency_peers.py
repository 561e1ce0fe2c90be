"""What benchmarks/latency.py compares rtbci with. Each answers every hop with a stop, stamped as the hop was.

python benchmarks/latency_peers.py relay|peer STREAM [POLL_SECONDS]
"""

import sys
import time

HOP = 32
WINDOW = 2.0


def relay(name: str) -> None:
    """No work at all: the floor that LSL and the operating system set."""
    import pylsl

    inlet = pylsl.StreamInlet(pylsl.resolve_byprop("name", name, 1, 30)[0], as_numpy=True)
    outlet = pylsl.StreamOutlet(pylsl.StreamInfo(f"{name}-commands", "Markers", 1, 0, "string", name))
    while True:
        _, stamps = inlet.pull_chunk(1.0, HOP)
        if len(stamps):
            outlet.push_sample(["stop"], stamps[-1])


def peer(name: str, poll: str) -> None:
    """MNE-LSL's stream and filter, feeding pyRiemann. It acquires by hand, which beats its own thread."""
    import numpy as np
    from mne_lsl.lsl import StreamInfo, StreamOutlet
    from mne_lsl.stream import StreamLSL
    from pyriemann.estimation import Covariances
    from pyriemann.tangentspace import TangentSpace
    from sklearn.linear_model import LogisticRegression
    from sklearn.pipeline import make_pipeline

    stream = StreamLSL(WINDOW, name=name).connect(acquisition_delay=None, timeout=30)
    stream.filter(8, 30)
    shape = (40, len(stream.ch_names), round(WINDOW * stream.info["sfreq"]))
    # The plain estimator is pyRiemann's quickest. What it is trained on does not change its speed.
    decoder = make_pipeline(Covariances("scm"), TangentSpace(), LogisticRegression())
    decoder.fit(np.random.default_rng(0).normal(size=shape), np.arange(40) % 4)
    outlet = StreamOutlet(StreamInfo(f"{name}-commands", "Markers", 1, 0, "string", name))
    while True:
        stream.acquire()
        if stream.n_new_samples < HOP:
            time.sleep(float(poll))
            continue
        window, stamps = stream.get_data()
        if stamps[0]:
            decoder.predict_proba(window[np.newaxis])
        outlet.push_sample(["stop"], stamps[-1])


if __name__ == "__main__":
    {"relay": relay, "peer": peer}[sys.argv[1]](*sys.argv[2:])
