"""LSL programs with no configuration. They multicast, so they run only on hosts with no way out."""

import json

import pytest

SENDER = """
import sys
from rtbci.live.publishing import MarkerOutlet
from rtbci.outputs.base import Context
from rtbci.outputs.lsl import LslOutput
from rtbci.signals.commands import Command
from rtbci.signals.lsl import now

output = LslOutput(sys.argv[1], {}, Context(False, print))
output.connect()
cues = MarkerOutlet(sys.argv[1] + "-cues")
print("ready")
for line in sys.stdin:
    output._outlets[0].wait_for_consumers(float(line))
    output.send(Command(0, now(), "stop", 1.0, "decoded"))
"""
"""NAME. Each line on stdin says how long to wait for an inlet before a stop is sent."""
AMPLIFIER = """
import pylsl
outlet = pylsl.StreamOutlet(pylsl.StreamInfo("amplifier", "EEG", 1, 250, "float32", "amplifier"))
print("ready")
input()
"""
RECEIVER = """
import json, sys
from {module} import StreamInlet, resolve_streams

found = {{(s.name() if callable(s.name) else s.name): s for s in resolve_streams(2)}}
print("streams:", json.dumps(sorted(found)))
inlet = StreamInlet(found["chair"])
inlet.open_stream(30)
print("listening")
print("got", inlet.pull_sample(30)[0][0])
"""
ONE_QUESTION = r"""
import json, re, socket
asker, names = socket.socket(type=socket.SOCK_DGRAM), set()
asker.bind(("127.0.0.1", 0))
asker.settimeout(0.3)
question = f"LSL:shortinfo\r\nsession_id='default'\r\n{asker.getsockname()[1]} 1\r\n"
for _ in range(20):
    asker.sendto(question.encode(), ("127.0.0.1", 16571))
    try:
        while len(names) < 8:
            names.add(re.search("<name>(.*)</name>", asker.recv(65536).decode())[1])
    except TimeoutError:
        pass
print("streams:", json.dumps(sorted(names)))
"""
OURS = [name + part for name in ("arm", "chair") for part in ("", "-cues", "-offers", "-probabilities")]


def found(receiver):
    return json.loads(receiver.says("streams:").removeprefix("streams:"))


def started(host, *arguments):
    program = host.python("-c", *arguments)
    program.says("ready")
    return program


@pytest.mark.parametrize(
    ("module", "cable"), [("pylsl", True), ("mne_lsl.lsl", True), ("mne_lsl.lsl", False)]
)
def test_a_stock_program_finds_every_stream_whichever_came_last(network, module, cable):
    if module != "pylsl":
        pytest.importorskip("mne_lsl", reason="needs MNE-LSL, of the extra `peers`")
    lab = network.host("lab")
    if not cable:
        lab.shell("ip link delete eth0")
    chair = started(lab, SENDER, "chair")
    started(lab, SENDER, "arm")
    started(lab, AMPLIFIER)
    receiver = lab.python("-c", RECEIVER.format(module=module))
    assert found(receiver) == ["amplifier", *OURS]
    receiver.says("listening")
    chair.tell(30)
    receiver.says("got stop")


def test_every_stream_answers_at_the_shared_port_where_alone_liblsl_before_1_18_asks(network):
    lab = network.host("lab")
    for name in ("chair", "arm"):
        started(lab, SENDER, name)
    assert found(lab.python("-c", ONE_QUESTION)) == OURS


def test_no_packet_leaves_the_machine_though_a_neighbour_asks(network):
    lab, neighbour = network.host("lab"), network.host("neighbour")
    started(lab, SENDER, "chair").tell(0)
    ours = lab.python(
        "-c", "from rtbci.signals import lsl; print(len(lsl.library().resolve_streams(2)), 'seen')"
    )
    assert found(neighbour.python("-c", RECEIVER.format(module="pylsl"))) == []
    assert ours.says("seen") == "4 seen" and lab.packets_sent() == 0
    # The wire does carry a stock outlet's answer.
    started(lab, AMPLIFIER)
    assert found(neighbour.python("-c", RECEIVER.format(module="pylsl"))) == ["amplifier"]
    assert lab.packets_sent() > 0
