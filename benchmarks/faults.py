"""The time from each fault to stop at the receiver, with real processes on a synthetic signal. Linux only.

    python benchmarks/faults.py [--repeats N] [--only WORD]

The faults and their checks are those of the test suite. The exit status is 1 if any stop takes too long.
"""

import argparse
import random
import statistics
import sys
import tempfile
import time
from contextlib import closing
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

import rtbci
from tests.faults.rig import Rig
from tests.faults.scenarios import FAULTS, HOP, MORE_FAULTS
from tests.faults.tones import tone_model

LIMIT = 0.5
ALL = MORE_FAULTS | FAULTS


def measure(rig: Rig, fault: str, repeats: int) -> list[float]:
    times = []
    for _ in range(repeats):
        rig.drive()
        # Otherwise every fault would come just after a command, at the same point of the hop.
        time.sleep(random.uniform(0, HOP))
        if (seconds := ALL[fault](rig)) is not None:
            times.append(seconds)
    return times


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--repeats", type=int, default=10)
    parser.add_argument("--only", default="", metavar="WORD", help="the faults with this in their name")
    arguments = parser.parse_args()
    worst = 0.0
    with tempfile.TemporaryDirectory() as name:
        model = Path(name) / "tones.rtbci"
        rtbci.save_model(tone_model(), model)
        print("| Fault | Median, ms | Worst, ms |\n|---|---|---|")
        with closing(Rig(model, Path(name))) as rig:
            for fault in (fault for fault in ALL if arguments.only in fault):
                if times := measure(rig, fault, arguments.repeats):
                    worst = max(worst, *times)
                    cells = f"{1000 * statistics.median(times):.0f} | {1000 * max(times):.0f}"
                else:
                    cells = "drives on | "
                print(f"| {fault} | {cells} |", flush=True)
    print(f"\nThe slowest stop took {1000 * worst:.0f} ms; the limit is {1000 * LIMIT:.0f} ms.")
    return int(worst > LIMIT)


if __name__ == "__main__":
    sys.exit(main())
