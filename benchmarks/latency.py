"""From pushing a hop into LSL to its command's arrival over LSL, measured from outside, beside the peers.

    pip install ".[peers]" && python benchmarks/latency.py [--seconds 10] [--rounds 5] [--only WORD]

The cases take turns, round after round, so that a slow spell of the machine falls on all alike. The signal is
simulated. The dashboard's case is drawn on the display if there is one, and else offscreen.
"""

import argparse
import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np
import psutil
from tqdm import tqdm

import rtbci
from rtbci.signals import lsl
from rtbci.signals.recording import Recording
from rtbci.sources.person import PersonSettings, simulate_run

PEERS = [sys.executable, str(Path(__file__).with_name("latency_peers.py"))]
RTBCI = [sys.executable, "-m", "rtbci"]
STREAM = f"latency-{os.getpid()}"
HOP = 1 / 16
WARM_UP = 4.0
GIVE_UP = 60.0
_OTHER = """
import sys
sys.path.insert(0, sys.argv.pop(1))
import rtbci
if sys.argv[1] == "simulate":
    from rtbci.sources.person import PersonSettings, simulate_run
    runs = [simulate_run(PersonSettings(channels=64, sfreq=512), session, repeats=2) for session in range(2)]
    rtbci.save_model(rtbci.train(runs, sys.argv[2]), sys.argv[3])
else:
    from rtbci.cli.main import main
    sys.exit(main())
"""


@dataclass(frozen=True)
class Result:
    latencies: list[float]
    missed: int
    ready: float
    """Seconds from starting the process to its first answer."""
    core: float
    megabytes: float


class Amplifier:
    """Plays a recording round and round, a hop at a time, and waits for each hop's command."""

    def __init__(self, recording: Recording) -> None:
        pylsl, self._sfreq = lsl.library(), recording.sfreq
        stream = pylsl.StreamInfo(STREAM, "EEG", len(recording.ch_names), self._sfreq, "float32", STREAM)
        stream.set_channel_labels(list(recording.ch_names))
        stream.set_channel_types("eeg")
        stream.set_channel_units("microvolts")
        self._outlet = pylsl.StreamOutlet(stream)
        self._hops = np.ascontiguousarray(recording.read().T).reshape(
            -1, round(HOP * self._sfreq), stream.channel_count()
        )
        self._inlet: Any = None

    def play(self) -> Iterator[float | None]:
        """Each hop's latency, or None if no answer came before the next hop was due."""
        due = lsl.now()
        while True:
            for hop in self._hops:
                due = max(due + HOP, lsl.now())
                time.sleep(max(0.0, due - lsl.now()))
                pushed = lsl.now()
                self._outlet.push_chunk(hop, pushed)
                yield self._await(pushed, due + HOP)

    def stop_listening(self) -> None:
        self._inlet = None

    def _await(self, pushed: float, until: float) -> float | None:
        pylsl = lsl.library()
        if self._inlet is None:
            found = pylsl.resolve_byprop("name", f"{STREAM}-commands", 1, HOP / 2)
            self._inlet = pylsl.StreamInlet(found[0], recover=False) if found else None
            return None
        while (left := until - lsl.now()) > 0:
            _, stamp = self._inlet.pull_sample(left)
            if stamp is not None and abs(stamp - pushed) < 0.4 / self._sfreq:
                return lsl.now() - pushed
        return None


def measure(command: list[str], recording: Recording, seconds: float) -> Result:
    amplifier = Amplifier(recording)
    hops = amplifier.play()
    started = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        try:
            while next(hops) is None:
                if process.poll() is not None or time.perf_counter() - started > GIVE_UP:
                    sys.exit(f"No answer from: {' '.join(command)}")
            ready = time.perf_counter() - started
            for _ in range(round(WARM_UP / HOP)):
                next(hops)
            family = [parent := psutil.Process(process.pid), *parent.children(recursive=True)]
            before = sum(sum(member.cpu_times()[:2]) for member in family)
            answers = [next(hops) for _ in range(round(seconds / HOP))]
            core = (sum(sum(member.cpu_times()[:2]) for member in family) - before) / seconds
            megabytes = sum(member.memory_info().rss for member in family) / 1e6
        finally:
            amplifier.stop_listening()
            process.terminate()
    return Result([a for a in answers if a is not None], answers.count(None), ready, core, megabytes)


def cases(folder: Path, other: Path | None) -> dict[str, Callable[[], tuple[list[str], Recording]]]:
    """For each case's name, a function that prepares its command and its signal."""

    def peer(kind: str, *settings: str) -> tuple[list[str], Recording]:
        return [*PEERS, kind, STREAM, *settings], simulated(2, False)

    def ours(recipe: str, *flags: str, wide: bool = False) -> tuple[list[str], Recording]:
        path = folder / f"{recipe}{wide}.rtbci"
        if not path.exists():
            rtbci.save_model(rtbci.train([simulated(0, wide), simulated(1, wide)], recipe), path)
        (folder / "session.xdf").unlink(missing_ok=True)
        addresses = ["--source", f"lsl:{STREAM}", "--output", f"lsl:{STREAM}-commands", "--model", str(path)]
        return [*RTBCI, "run", *addresses, "--arm", *flags], simulated(2, wide)

    def theirs(recipe: str) -> tuple[list[str], Recording]:
        """The other checkout trains its own model, since it may not read ours."""
        program = [sys.executable, "-c", _OTHER, str(other)]
        path = folder / f"other-{recipe}.rtbci"
        if not path.exists():
            subprocess.run([*program, "simulate", recipe, str(path)], check=True)
        addresses = ["--source", f"lsl:{STREAM}", "--output", f"lsl:{STREAM}-commands", "--model", str(path)]
        return [*program, "run", *addresses, "--arm", "--headless"], simulated(2, False)

    others = {f"{recipe}, other checkout": partial(theirs, recipe) for recipe in ("riemann", "auto") if other}
    return others | {
        "relay": lambda: peer("relay"),
        "peer, polling every 1 ms": lambda: peer("peer", "0.001"),
        "peer, polling without pause": lambda: peer("peer", "0"),
        "riemann": lambda: ours("riemann", "--headless"),
        "auto": lambda: ours("auto", "--headless"),
        "auto, dashboard and recorder": lambda: ours("auto", "--record", str(folder / "session.xdf")),
        "riemann, 256 channels at 2 kHz": lambda: ours("riemann", "--headless", wide=True),
    }


@cache
def simulated(session: int, wide: bool) -> Recording:
    """One simulated head at 512 Hz, or four under one cap at 2 kHz."""
    if not wide:
        return simulate_run(PersonSettings(channels=64, sfreq=512), session, repeats=2)
    heads = [
        simulate_run(PersonSettings(seed, channels=64, sfreq=2000), session, repeats=2) for seed in range(4)
    ]
    info = replace(heads[0].info, ch_names=tuple(f"E{number}" for number in range(256)))
    return Recording.from_array(info, np.vstack([head.read() for head in heads]), heads[0].events)


def print_table(results: dict[str, list[Result]]) -> None:
    times = {
        name: 1000 * np.percentile([latency for one in rounds for latency in one.latencies], [50, 99])
        for name, rounds in results.items()
    }
    peers = [pair for name, pair in times.items() if name.startswith("peer")]
    print("| | Median, ms | 99th, ms | Of the peer's | Missed | Ready, s | Core | MB |\n" + "|---" * 8 + "|")
    for name, rounds in results.items():
        compared = peers and name in ("relay", "riemann", "auto")
        ratios = "{:.2f}, {:.2f}".format(*times[name] / np.min(peers, axis=0)) if compared else ""
        ready, core, megabytes = np.median([(one.ready, one.core, one.megabytes) for one in rounds], axis=0)
        cost = f"{sum(one.missed for one in rounds)} | {ready:.1f} | {core:.0%} | {megabytes:.0f}"
        print(f"| {name} | {times[name][0]:.1f} | {times[name][1]:.1f} | {ratios} | {cost} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seconds", type=float, default=10.0, help="for each case in each round")
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--only", default="", metavar="PATTERN", help="the cases whose name has a match")
    parser.add_argument(
        "--beside", type=Path, metavar="FOLDER", help="another checkout of rtbci, to take turns"
    )
    arguments = parser.parse_args()
    # For everybody alike: on two cores, more BLAS threads make the peer slower too.
    os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1")
    if sys.platform == "linux" and not os.environ.get("DISPLAY"):
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    results: dict[str, list[Result]] = {}
    with tempfile.TemporaryDirectory() as folder:
        os.environ["XDG_CONFIG_HOME"] = folder
        chosen = [
            case
            for case in cases(Path(folder), arguments.beside).items()
            if re.search(arguments.only, case[0])
        ]
        for name, prepare in tqdm(chosen * arguments.rounds):
            results.setdefault(name, []).append(measure(*prepare(), arguments.seconds))
    print_table(results)


if __name__ == "__main__":
    main()
