"""Every fault, as a function that causes it during a movement and checks the receiver's side.

Each returns the seconds from the fault to the stop, or None if driving rightly goes on. The checks are of
what arrives and in which order, so they hold on a busy machine; `benchmarks/faults.py` judges the times.
"""

import json
import resource
import signal
import time
from functools import partial

from websockets.sync.client import connect

from tests.faults.tones import WINDOW
from tests.support import wait_for

HOP = 1 / 16


def stays_stopped(receiver, stop, until=None, count=4):
    """Check the messages from `stop` up to the time `until`, or else the next few."""
    if until is None:
        wait_for(lambda: len(receiver.since(stop.at)) >= count)
    following = [m for m in receiver.since(stop.at) if until is None or m.at < until]
    assert {message.command for message in following} <= {"stop"}


def stopped(rig, moment, reason):
    """Wait for rtbci's own stop for this reason, and see that it holds."""
    stop = rig.ws.first(moment, command="stop", reason=reason)
    stays_stopped(rig.ws, stop)
    return stop


def resumes(rig, moment):
    """Decoding resumes by itself, and no late command gets out. Hardware may still be waiting for neutral."""
    rig.means_left(moment)
    assert {message.command for message in rig.ws.since(moment)} <= {"stop", "left"}


def amplifier_fault(rig, mode, reason, seconds=0.0, then="well"):
    moment = rig.tell_amplifier(mode)
    stop = stopped(rig, moment, reason)
    time.sleep(max(0.0, moment + seconds - time.monotonic()))
    mended = time.monotonic()
    rig.tell_amplifier(then)
    stays_stopped(rig.ws, stop, until=mended)
    resumes(rig, mended)
    return stop.at - moment


def amplifier_returns(rig, **changes):
    moment = rig.kill_amplifier()
    stop = stopped(rig, moment, "stale")
    rig.start_amplifier(**changes)
    resumes(rig, stop.at)
    if changes:
        rig.kill_amplifier()
    return stop.at - moment


def amplifier_returns_without_a_channel(rig):
    moment = rig.kill_amplifier()
    stop = stopped(rig, moment, "stale")
    rig.start_amplifier(channels=("C3", "Cz", "Pz"))
    assert rig.rtbci.wait(30) == 2
    rig.wait_until_said("lacks channel C4")
    stays_stopped(rig.ws, stop)
    assert "Traceback" not in "".join(rig.said)
    rig.kill_amplifier()
    return stop.at - moment


def drives_on(rig, mode, seconds=2 * WINDOW):
    moment = rig.tell_amplifier(mode)
    rig.ws.first(moment + seconds, command="left")
    assert {message.reason for message in rig.ws.since(moment)} <= {"decoded", "stale"}


def long_bursts(rig):
    moment = rig.tell_amplifier("long_bursts")
    stop = rig.ws.first(moment, reason="stale")
    rig.ws.first(stop.at + 2 * WINDOW, reason="stale")
    assert "warming_up" not in {message.reason for message in rig.ws.since(moment)}
    return stop.at - moment


def stamps_step_back(rig):
    moment = rig.tell_amplifier("step_back")
    stop = rig.ws.first(moment, command="stop")
    resumes(rig, rig.ws.first(moment, reason="warming_up").at)
    # Its stamps are ignored from now on, so the next fault gets a new amplifier.
    rig.kill_amplifier()
    return stop.at - moment


def stays_latched_until_armed(rig, reason):
    stop = rig.ws.next(reason=reason)
    rig.ws.first(stop.at + 2 * WINDOW, reason=reason)
    stays_stopped(rig.ws, stop)
    rig.drive()


def decoder_fault(rig, order, reason):
    moment = rig.tell_rtbci(order)
    stop = stopped(rig, moment, reason)
    rig.ws.first(moment, reason="fault")
    rig.tell_rtbci("well")
    stays_latched_until_armed(rig, "fault")
    return stop.at - moment


def subscriber_stops(rig):
    with connect(f"ws://127.0.0.1:{rig.port}", proxy=None, max_queue=None) as button:
        moment = time.monotonic()
        button.send('{"command": "stop"}')
        stop = stopped(rig, moment, "emergency_stop")
        button.send('{"command": "arm"}')
    stays_latched_until_armed(rig, "emergency_stop")
    return stop.at - moment


def output_blocks(rig):
    rig.reading.clear()
    moment = time.monotonic()
    # The pipe holds some 20 messages, and the other outputs go on long after that.
    wait_for(lambda: sum(message.command == "left" for message in rig.ws.since(moment)) > 40)
    newest = rig.ws.next().seq
    rig.reading.set()

    def printed():
        return [json.loads(line)["seq"] for line in bytes(rig.printed).split(b"\n")[:-1]]

    wait_for(lambda: printed()[-1] > newest)
    assert newest - 10 not in printed()


def disk_fills(rig):
    """The limit on the size of its files makes the recorder's writes fail, as a full disk does."""
    _, most = resource.prlimit(rig.rtbci.pid, resource.RLIMIT_FSIZE)
    full = rig.recording.stat().st_size
    rig.said[:] = [line for line in rig.said if line == "done"]
    resource.prlimit(rig.rtbci.pid, resource.RLIMIT_FSIZE, (full, most))
    rig.wait_until_said("RECORDING FAILED")
    rig.ws.next(command="left")
    resource.prlimit(rig.rtbci.pid, resource.RLIMIT_FSIZE, (most, most))
    rig.wait_until_said("nothing was lost")
    assert rig.recording.stat().st_size > full


def asked_to_end(rig, number):
    moment = time.monotonic()
    rig.rtbci.send_signal(number)
    stop = rig.ws.first(moment, reason="shutdown")
    assert rig.rtbci.wait(30) == 0
    wait_for(lambda: b'"shutdown"' in rig.printed)
    assert json.loads(rig.printed.splitlines()[-1])["reason"] == "shutdown"
    on_lsl = rig.lsl.first(moment, command="stop", time=stop.time)
    return max(stop.at, on_lsl.at) - moment


def expires(rig, number):
    """rtbci can say nothing, so both receivers must stop by themselves."""
    moment = time.monotonic()
    rig.rtbci.send_signal(number)
    stops = {receiver: receiver.first(moment, own=True) for receiver in rig.clients}
    for receiver, stop in stops.items():
        stays_stopped(receiver, stop, count=2)
    return max(stop.at for stop in stops.values()) - moment


def suspended(rig):
    try:
        seconds = expires(rig, signal.SIGSTOP)
    finally:
        continued = time.monotonic()
        rig.rtbci.send_signal(signal.SIGCONT)
    resumes(rig, continued)
    return seconds


def killed(rig):
    seconds = expires(rig, signal.SIGKILL)
    rig.rtbci.wait()
    return seconds


def _amplifier(mode, reason, **options):
    return partial(amplifier_fault, mode=mode, reason=reason, **options)


FAULTS = {
    "amplifier stalls": _amplifier("stall", "stale", seconds=1.5),
    "samples are lost": _amplifier("lose", "stale"),
    "backlog with fresh stamps": _amplifier("stall", "stale", seconds=2, then="restamp"),
    "bursts of 120 ms": partial(drives_on, mode="short_bursts"),
    "bursts of 400 ms": long_bursts,
    "stamps step back": stamps_step_back,
    "NaN": _amplifier("nan", "bad_signal"),
    "infinity": _amplifier("infinity", "bad_signal"),
    "flat channel": _amplifier("flat", "bad_signal"),
    "railed channel": _amplifier("railed", "bad_signal"),
    "movement artefact": _amplifier("artefact", "bad_signal"),
    "decoder raises": partial(decoder_fault, order="raise", reason="fault"),
    "decoder hangs": partial(decoder_fault, order="hang", reason="stale"),
    "subscriber sends stop": subscriber_stops,
    "output blocks": output_blocks,
    "disk fills": disk_fills,
    "amplifier dies": amplifier_returns,
    "amplifier returns at 500 Hz": partial(amplifier_returns, sfreq=500),
    "amplifier returns with other channels": partial(amplifier_returns, channels=("Pz", "C4", "C3", "Cz")),
    "amplifier returns without a channel": amplifier_returns_without_a_channel,
    "SIGSTOP": suspended,
    "SIGTERM": partial(asked_to_end, number=signal.SIGTERM),
    "Ctrl-C": partial(asked_to_end, number=signal.SIGINT),
    "kill -9": killed,
}
MORE_FAULTS = {
    "backlog of 10 s": _amplifier("stall", "stale", seconds=10),
    "a trickle of 5 samples a second": _amplifier("trickle", "stale", seconds=3),
    "every other sample is lost": _amplifier("half_lost", "bad_signal", seconds=3),
    "150 ms of every 500 are lost": _amplifier("holes", "stale", seconds=3),
    "samples are doubled": _amplifier("doubled", "stale", seconds=4),
    "all electrodes off": _amplifier("electrodes_off", "bad_signal", seconds=3),
    "one channel of hum": _amplifier("hum", "bad_signal", seconds=3),
    "two channels bridged": _amplifier("bridged", "bad_signal", seconds=3),
    "pauses of 300 ms": partial(drives_on, mode="pauses", seconds=4),
    "one NaN a second": partial(drives_on, mode="one_nan", seconds=3),
    "800 µV of mains": partial(drives_on, mode="mains", seconds=3),
}
"""For the benchmark alone: `tests/safety` proves these without the wait."""
