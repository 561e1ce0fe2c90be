"""How much of a real OpenBCI stream is decoded, over LSL with its recorded timing and through `decode`.

    RTBCI_DATA=FOLDER python benchmarks/real_streams.py [--only PATTERN] [--at-once N]

Each run plays for its real length, about four minutes. `decoded` and `uncertain` count as decoded.
Each takes about eight of LSL's ports, so more than four at once need a larger PortRange in lsl_api.cfg.
"""

import argparse
import json
import os
import re
import subprocess
import sys
import tempfile
import uuid
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from itertools import dropwhile
from pathlib import Path

import rtbci

RTBCI = [sys.executable, "-m", "rtbci"]
CHANNELS = [*("C3", "C4", "Cz", "FC1", "FC2", "FC5", "FC6", "CP1", "CP2", "CP5", "CP6"), *"-----"]
LABELS = "1=stop,2=left,3=right"
TRAINED_ON = ("day1-run2", "day1-run5")
DECODING = ("decoded", "uncertain")
_READ = ["--channels", ",".join(CHANNELS), "--unit", "uV"]


def reasons(output: str) -> Counter[str]:
    """Of the messages from the first decision to the last."""
    found = [json.loads(line)["reason"] for line in output.splitlines()]
    found = list(dropwhile(lambda reason: reason not in DECODING, found))
    return Counter(dropwhile(lambda reason: reason in ("shutdown", "stale"), reversed(found)))


def over_lsl(path: Path, model: Path, seconds: float) -> Counter[str]:
    name = f"days-{uuid.uuid4().hex[:8]}"
    replay = [*RTBCI, "replay", path, *_READ, "--recorded-timing", "--name", name]
    run = [*RTBCI, "run", "--source", f"lsl:{name}", "--model", model, "--headless", "--arm"]
    with subprocess.Popen(replay, stderr=subprocess.PIPE, text=True) as amplifier:
        try:
            assert amplifier.stderr and any("Playing" in line for line in amplifier.stderr)
            return reasons(_output([*run, "--output", "stdout", "--duration", f"{seconds:.0f}"]))
        finally:
            amplifier.terminate()


def row(path: Path, model: Path) -> str:
    recording = rtbci.read_recording(path)
    assert recording.stamps is not None
    seconds = float(recording.stamps[-1] - recording.stamps[0])
    live, stored = (
        over_lsl(path, model, seconds),
        reasons(_output([*RTBCI, "decode", path, *_READ, "--model", model])),
    )
    rest = [_share(live, name) for name in ("stale", "warming_up", "bad_signal")]
    cells = [
        f"{recording.n_samples / seconds:.1f}",
        _share(live, *DECODING),
        *rest,
        _share(stored, *DECODING),
    ]
    return f"| {path.stem} | {' | '.join(cells)} |"


def _share(counts: Counter[str], *names: str) -> str:
    return f"{sum(counts[name] for name in names) / max(1, counts.total()):.1%}"


def _output(command: list[str | Path]) -> str:
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode:
        sys.exit(f"{' '.join(map(str, command))} failed:\n{done.stderr[-1000:]}")
    return done.stdout


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--only", default="", metavar="PATTERN", help="the runs whose name has a match")
    parser.add_argument("--at-once", type=int, default=4, metavar="N", help="runs that play side by side")
    arguments = parser.parse_args()
    folder = Path(os.environ.get("RTBCI_DATA", "")) / "days"
    if not folder.is_dir():
        sys.exit("Set RTBCI_DATA to the folder of public recordings, which holds days/.")
    runs = [
        rtbci.read_recording(folder / f"{n}.xdf", LABELS, channels=CHANNELS, unit="uV") for n in TRAINED_ON
    ]
    with tempfile.TemporaryDirectory() as name, ThreadPoolExecutor(arguments.at_once) as pool:
        model = Path(name) / "days.rtbci"
        rtbci.save_model(rtbci.train(runs), model)
        print("| Run | Samples a second | Decoded live | Stale | Warming up | Bad signal | From the file |")
        print("|---" * 7 + "|")
        paths = [path for path in sorted(folder.glob("*.xdf")) if re.search(arguments.only, path.stem)]
        for line in pool.map(lambda path: row(path, model), paths):
            print(line, flush=True)


if __name__ == "__main__":
    main()
