"""Amplifier, rtbci and robot on three hosts, with delay, jitter, loss and cut cables. Linux, as root.

    tests/network/with_ros benchmarks/across_machines.py [--repeats N] [--only LINK]

The hosts are network namespaces with no way out, joined by a switch. It needs Debian's vde-switch and
vde-wirefilter. The exit status is 1 if anything moves on a backlog, or stops later than its link allows.
"""

import argparse
import random
import statistics
import sys
import tempfile
import time
from collections import defaultdict
from itertools import pairwise
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

import rtbci
from rtbci.signals.commands import VALID_FOR
from tests.faults.tones import tone_model
from tests.network.driving import NO_ROS, ROBOT, ROS_PYTHON, SUBSCRIBER, start_amplifier, start_rtbci
from tests.network.hosts import Host, Network, Program, obstacle

LINKS = {"clean": (0, 0, 0), "fair": (10, 5, 1), "poor": (40, 20, 3)}
"""Delay and jitter in ms, and loss in percent: each way, on the amplifier's cable and on the robot's."""
SHORT_CUT, LONG_CUT = 0.9, 3.0
AFTERWARDS = 4.0
STEADY = 5.0
SLACK = 0.03
"""For timers, and for the way through a pipe to this process."""
CLIENT = """
import sys
from rtbci.client import commands
for command in commands(sys.argv[1], network=True):
    print("stopped" if command == "stop" else "moving")
"""


def motion(program: Program, moment: float = 0.0) -> list[tuple[float, bool]]:
    told = program.since(moment)
    return [(at, line.startswith("moving")) for at, line in told if line.startswith(("moving", "stopped"))]


def is_moving(program: Program) -> bool:
    return any(moving for _, moving in motion(program)[-1:])


class Lab:
    def __init__(self, network: Network, link: str, model: Path) -> None:
        delay, jitter, loss = LINKS[link]
        wire = f"-d {delay}+{jitter} -l {loss}" if delay else ""
        # LSL's clocks count from each machine's start, so they never agree.
        cap, robot = network.host("cap", wire, uptime=1000), network.host("robot", wire, uptime=5000)
        lab = network.host("lab")
        self.network, self.cables = network, {"robot": robot, "amplifier": cap}
        self.amplifier = start_amplifier(cap, **cap.lsl_with())
        outputs = ("--output", "lsl", "--output", "ws:8765,token=bench", "--output", "ros2:/cmd_vel")
        self.rtbci = start_rtbci(lab, model, "--network", *outputs, **lab.lsl_with(cap))
        self.receivers = {
            "LSL": robot.python("-c", CLIENT, "lsl", **robot.lsl_with(lab)),
            "WebSocket": robot.python("-c", CLIENT, f"ws://{lab.address}:8765,token=bench"),
            "ROS 2": robot.start(ROS_PYTHON, ROBOT),
        }
        # The example robot would hide a backlog by a rule of its own.
        self.witnesses = self.receivers | {"ROS 2": robot.start(ROS_PYTHON, "-c", SUBSCRIBER, "Twist")}

    def drive(self) -> None:
        """Return once the person, through neutral, has set all three moving."""
        for _ in range(30):
            self.amplifier.tell("rest")
            time.sleep(2)
            self.amplifier.tell("well")
            time.sleep(1)
            for _ in range(10):
                time.sleep(random.uniform(0.05, 0.15))
                if all(map(is_moving, self.receivers.values())):
                    return
        idle = [name for name, receiver in self.receivers.items() if not is_moving(receiver)]
        sys.exit(f"{', '.join(idle)} never moved. rtbci said: {self.rtbci.lines[-10:]}")

    def hold(self) -> dict[str, float]:
        """The share of a steady movement for which each receiver moves."""
        self.drive()
        start = time.monotonic()
        time.sleep(STEADY)
        shares = {}
        for name, receiver in self.receivers.items():
            changes = [(start, True), *motion(receiver, start), (time.monotonic(), False)]
            moved = sum(end - at for (at, moving), (end, _) in pairwise(changes) if moving)
            shares[name] = moved / (changes[-1][0] - start)
        return shares

    def cut(self, host: Host, seconds: float) -> dict[str, tuple[float, int]]:
        """Each receiver's time to its lasting stop, and the movements that it gets once the link is back.

        None of these is right: in a short cut the person relaxes, and a long one must be followed by neutral.
        """
        self.drive()
        cut = self.network.cut(host)
        if seconds == SHORT_CUT:
            self.amplifier.tell("rest")
        time.sleep(seconds)
        mended = self.network.mend(host)
        time.sleep(AFTERWARDS)
        results = {}
        for name, receiver in self.receivers.items():
            during = [(cut, True), *((at, moving) for at, moving in motion(receiver, cut) if at < mended)]
            stop = [end for (_, moving), (end, _) in pairwise([*during, (mended, False)]) if moving][-1]
            results[name] = (stop - cut, sum(moving for _, moving in motion(self.witnesses[name], mended)))
        return results


def measure(link: str, model: Path, repeats: int) -> bool:
    """Print the link's rows, and return whether all was well."""
    shares, stops, backlog = defaultdict(list), defaultdict(list), defaultdict(int)
    with Network() as network:
        lab = Lab(network, link, model)
        for _ in range(repeats):
            for name, share in lab.hold().items():
                shares[name].append(share)
            for cable, host in lab.cables.items():
                for seconds in (SHORT_CUT, LONG_CUT):
                    for name, (stop, movements) in lab.cut(host, seconds).items():
                        stops[name, cable].append(stop)
                        backlog[name] += movements
    for name in shares:
        times = (stops[name, cable] for cable in lab.cables)
        cells = " | ".join(f"{1000 * statistics.median(each):.0f}, {1000 * max(each):.0f}" for each in times)
        print(
            f"| {link} | {name} | {statistics.mean(shares[name]):.0%} | {cells} | {backlog[name]} |",
            flush=True,
        )
    # What is on the wire at the cut still arrives. The amplifier's cable has the robot's behind it.
    flight = sum(LINKS[link][:2]) / 1000
    in_time = all(max(stops[name, "robot"]) <= VALID_FOR + flight + SLACK for name in shares)
    return in_time and not any(backlog.values())


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--only", choices=LINKS)
    arguments = parser.parse_args()
    if why := obstacle("vde_switch", "wirefilter") or ("" if ROS_PYTHON else NO_ROS):
        sys.exit(f"This {why}.")
    with tempfile.TemporaryDirectory() as folder:
        model = Path(folder) / "tones.rtbci"
        rtbci.save_model(tone_model(), model)
        print("| Link | Receiver | Moves | Robot's cable, ms | Amplifier's cable, ms | Backlog obeyed |")
        print("|---|---|---|---|---|---|")
        well = [measure(link, model, arguments.repeats) for link in LINKS if arguments.only in (None, link)]
    return int(not all(well))


if __name__ == "__main__":
    sys.exit(main())
