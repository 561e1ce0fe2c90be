"""Hours of simulated 64-channel signal through the live loop, as fast as it goes, with recording on.

    python benchmarks/soak.py [--hours H] [--recipe NAME] [--folder DIR]

Reports the growth of memory after the first ten minutes of signal, and compares every recorded sample with
what was played. Eight hours take 2 GB of disk for the while. The exit status is 1 if a target is missed.
"""

import argparse
import multiprocessing
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import psutil

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

import rtbci
from rtbci.cli.headless import run_headless
from rtbci.live.events import Issued, LoopEvent, Samples
from rtbci.live.session import Session
from rtbci.signals.recording import Recording
from rtbci.sources.file import FileSource
from rtbci.sources.pacing import MAX_SPEED
from rtbci.sources.person import PersonSettings, simulate_run
from tests.ports import free_port

PERSON = PersonSettings(channels=64)
SETTLED = 600.0
MOST_GROWTH = 20e6


class Watch:
    """Counts hops, and reads the resident memory every ten seconds of signal."""

    def __init__(self, sfreq: float) -> None:
        self.hops = self.decoded = 0
        self.settled = self.peak = 0
        self._sfreq, self._next, self._process = sfreq, SETTLED, psutil.Process()

    def __call__(self, event: LoopEvent) -> None:
        if isinstance(event, Issued) and event.decision:
            self.hops += 1
            self.decoded += event.decision.probabilities is not None
        elif isinstance(event, Samples) and event.first / self._sfreq >= self._next:
            self._next += 10
            self.peak = max(self.peak, self._process.memory_info().rss)
            self.settled = self.settled or self.peak


def train(recipe: str | None, path: Path) -> None:
    runs = [simulate_run(PERSON, session, repeats=5) for session in range(2)]
    rtbci.save_model(rtbci.train(runs, recipe), path)


def repeated(run: Recording, hours: float) -> Recording:
    data = run.read()
    return replace(
        run,
        n_samples=round(hours * 3600 * run.sfreq),
        fetch=lambda start, stop: data[:, np.arange(start, stop) % run.n_samples],
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--hours", type=float, default=8.0)
    parser.add_argument("--recipe", help="(default: the default recipe)")
    parser.add_argument("--folder", help="where the recording is kept meanwhile")
    arguments = parser.parse_args()
    if arguments.hours * 3600 <= SETTLED:
        parser.error("--hours must be more than ten minutes")
    played = repeated(simulate_run(PERSON, 2, repeats=5), arguments.hours)
    with tempfile.TemporaryDirectory(dir=arguments.folder) as name:
        model_path, record = Path(name) / "soak.rtbci", Path(name) / "soak.xdf"
        # Elsewhere, because memory that training has freed would hide a leak here.
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            pool.apply(train, (arguments.recipe, model_path))
        model = rtbci.load_model(model_path)
        session = Session(FileSource(played, MAX_SPEED), model, ["lsl:soak", f"ws:{free_port()}"])
        session.subscribe(watch := Watch(played.sfreq))
        session.arm()
        start = time.monotonic()
        status = run_headless(session, None, record)
        took = time.monotonic() - start
        recorded = rtbci.read_recording(record)
        blocks = zip(*(part.blocks(0, recorded.n_samples, 60) for part in (played, recorded)), strict=True)
        same = all(np.array_equal(*pair) for pair in blocks)
    lost, growth = played.n_samples - recorded.n_samples, watch.peak - watch.settled
    print(
        f"{arguments.hours:g} h of {len(played.ch_names)} channels at {played.sfreq:g} Hz, recipe "
        f"{model.recipe.name}, in {took:.0f} s ({played.duration / took:.0f} times real time)\n"
        f"hops: {watch.hops} of {played.n_samples // model.layout.hop}, {watch.decoded} with an estimate\n"
        f"samples lost: {lost}; those recorded are {'identical' if same else 'DIFFERENT'}\n"
        f"memory: {watch.settled / 1e6:.0f} MB after ten minutes, then at most {growth / 1e6:.1f} MB more"
    )
    return int(bool(status or lost or not same or growth >= MOST_GROWTH))


if __name__ == "__main__":
    sys.exit(main())
