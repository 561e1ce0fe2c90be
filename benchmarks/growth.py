"""How the time and memory of train and decode grow with a recording's length and channels, on simulated EEG.

    python benchmarks/growth.py

Each is a whole process with its start-up. It trains `auto` on two runs, and decodes one of them.
"""

import argparse
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
from commands import HERE, compile_imports, cost

from rtbci.recordings.export import export
from rtbci.signals.recording import Recording
from rtbci.sources.person import PersonSettings, simulate_run

PERSON = PersonSettings(sfreq=160, channels=64)
REPEATS = 5
"""Of each movement, in a run of two minutes."""
CASES = ((1, 64, True), (10, 64, True), (1, 256, True), (1, 64, False), (1, 256, False))
"""Times that length, channels, and whether their names tell their places."""
SENSOR_NOISE = 4.0


def simulated(session: int, times: int, channels: int, named: bool) -> Recording:
    """Each electrode beyond the simulated person's own is a blend of three, with noise, and has a number."""
    run, random = simulate_run(PERSON, session, REPEATS * times), np.random.default_rng(0)
    own, extra = run.read(), channels - PERSON.channels
    nearest = np.argsort(-np.corrcoef(own[:, :2000]))[np.arange(extra) % len(own), :3]
    blends = np.einsum("en,ens->es", random.dirichlet(np.ones(3), extra), own[nearest])
    blends += np.random.default_rng(session).normal(0, SENSOR_NOISE, blends.shape)
    known = run.ch_names if named else ()
    names = (*known, *(f"E{number}" for number in range(len(known), channels)))
    return Recording.from_array(replace(run.info, ch_names=names), np.vstack([own, blends]), run.events)


def main() -> None:
    argparse.ArgumentParser(description=__doc__.splitlines()[0]).parse_args()
    print("| Simulated run | Train on two, seconds | MB | Decode one, seconds | MB |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory(prefix="rtbci-") as folder:
        scratch = Path(folder)
        compile_imports(HERE, scratch)
        for number, (times, channels, named) in enumerate(CASES):
            paths = [scratch / f"{number}-{session}.edf" for session in range(2)]
            for session, path in enumerate(paths):
                export(run := simulated(session, times, channels, named), path)
            training = cost(HERE, scratch, "-m", "rtbci", "train", *paths, "-o", "model.rtbci")
            decoding = cost(HERE, scratch, "-m", "rtbci", "decode", paths[0], "--model", "model.rtbci")
            title = (
                f"{run.duration / 60:.0f} min, {channels} channels{'' if named else ' without known names'}"
            )
            print(
                "| {} | {:.1f} | {:.0f} | {:.1f} | {:.0f} |".format(title, *training, *decoding), flush=True
            )


if __name__ == "__main__":
    main()
