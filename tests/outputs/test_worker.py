import pytest

from rtbci import RtbciError
from rtbci.outputs.base import Context
from rtbci.outputs.worker import OutputWorker, open_outputs
from tests.receiving import StandIn, command, working
from tests.support import wait_for


@pytest.fixture
def worker(monkeypatch):
    monkeypatch.setattr("rtbci.outputs.worker._RETRY", 0.01)
    with working(OutputWorker("test", StandIn())) as worker:
        yield worker
    assert worker.state == "closed"


def test_it_reconnects_and_complains_once(worker, caplog):
    worker.output.present = False
    wait_for(lambda: worker.offer(command("stop")) or worker.output.connections > 3)
    wait_for(lambda: worker.state == "failed: unplugged")
    assert caplog.text.count("unplugged") == 1
    worker.output.present = True
    wait_for(lambda: worker.offer(command("stop")) or worker.state == "connected")
    assert worker.output.got


@pytest.mark.parametrize(
    ("address", "words"),
    [
        ("wss:8765", "Did you mean 'ws'"),
        ("stdout:1", "no address"),
        ("lsl,name=a", "Unknown key"),
        ("ws", "such as ws:8765"),
        ("ws:0", "1 to 65535"),
        ("ws:70000", "1 to 65535"),
        ("ws:8765,token=", "a secret"),
        ("ws:8765,orign=null", "Did you mean 'origin'"),
        ("udp:localhost", "such as udp:"),
        ("udp:localhost:5005,ttl=2", "no settings"),
        ("serial", "needs a device"),
        ("serial:COM3,baud=300", "baud"),
        ("ros", "such as ros:"),
        ("ros:http://localhost:9090", "such as ros:"),
        ("ros:localhost,speed=-1", "speed"),
        ("ros:localhost,topic=cmd vel", "topic"),
        ("ros:localhost,type=pose", "twiststamped"),
        ("ros2:cmd vel", "such as /cmd_vel"),
        ("ros2:/cmd_vel,turn=0", "turn"),
        ("ros2:/cmd_vel,type=pose", "twiststamped"),
        ("stdout", "given twice"),
    ],
)
def test_a_wrong_address_says_what_is_expected(address, words):
    with pytest.raises(RtbciError, match=words):
        open_outputs(["stdout", address], Context(False, print))
