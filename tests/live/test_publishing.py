import threading
import time
from contextlib import closing

from rtbci.live.publishing import publish
from rtbci.signals import lsl
from rtbci.sources.opening import open_source
from tests.sources.stand_ins.outlets import plain
from tests.sources.stand_ins.take import MICROVOLTS, Heard
from tests.support import wait_for


def test_a_marker_crosses_a_bridge_once_and_a_new_rate_brings_a_new_stream():
    pylsl, stop = lsl.library(), threading.Event()
    with closing(plain(markers="cues")) as sender, closing(open_source("lsl:amp")) as upstream:
        bridge = threading.Thread(target=publish, args=(upstream, "bridged", stop))
        bridge.start()
        try:
            client = pylsl.StreamInlet(
                pylsl.resolve_byprop("name", "bridged-markers", 1, 30)[0], recover=False
            )
            client.open_stream(30)
            with closing(open_source("lsl:bridged")) as downstream:
                heard, plainly = Heard(downstream), []
                sender.heard()
                for label in ("left", "right", "end"):
                    sender.markers.push_sample([label])
                    while [label] not in plainly or label not in [marker.label for marker in heard.markers]:
                        sender.eeg.push_sample(MICROVOLTS[0])
                        heard.samples(heard.count + 1)
                        plainly += client.pull_chunk()[0]
                        time.sleep(0.01)
            assert [marker.label for marker in heard.markers] == ["left", "right", "end"]
            assert plainly == [["left"], ["right"], ["end"]]
            sender.close()
            with closing(plain(sfreq=500)) as faster:
                faster.play(0, 10)
                wait_for(lambda: pylsl.resolve_bypred("name='bridged' and nominal_srate=500", 1, 1))
        finally:
            stop.set()
            bridge.join()
