"""Seeded damage to everything that rtbci parses, under a memory cap of 2.5 GB. For Linux and macOS.

    python benchmarks/fuzz.py [--trials N] [--first SEED] [TARGET...]

A trial fails if it raises anything but rtbci's own error, if numpy warns, or if it takes over 5 s of CPU.
Each kind of failure is printed once, with its seed. The targets are those of tests/fuzzing.
"""

import argparse
import logging
import resource
import signal
import sys
import tempfile
import time
import traceback
import warnings
from pathlib import Path
from random import Random

sys.path.insert(0, str(Path(__file__).parents[1]))
from tests.fuzzing.targets import TARGETS

MEMORY, SECONDS = 2_500_000_000, 5


class TooSlow(BaseException):
    """No `except Exception` may take it for a damaged file."""


def give_up(*_: object) -> None:
    raise TooSlow


def fuzz(name: str, seeds: range) -> int:
    failures, slowest = {}, 0.0
    with tempfile.TemporaryDirectory() as folder:
        trial = TARGETS[name](Path(folder))
        for seed in seeds:
            began = time.process_time()
            signal.setitimer(signal.ITIMER_PROF, SECONDS)
            try:
                with warnings.catch_warnings(action="error", category=RuntimeWarning):
                    trial(Random(seed))
            except (Exception, TooSlow) as error:
                ours = [frame for frame in traceback.extract_tb(error.__traceback__) if "/rtbci/" in frame[0]]
                place = f"{Path(ours[-1][0]).name}:{ours[-1][1]}" if ours else "the check"
                failures.setdefault((type(error), place), f"  seed {seed}, in {place}: {repr(error)[:200]}")
            finally:
                signal.setitimer(signal.ITIMER_PROF, 0)
            slowest = max(slowest, time.process_time() - began)
    print(f"{name:16} {len(seeds)} trials, slowest {slowest:.2f} s", *failures.values(), sep="\n", flush=True)
    return len(failures)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("targets", nargs="*", metavar="TARGET", help=", ".join(TARGETS))
    parser.add_argument("--trials", type=int, default=2000, help="of each target (default: %(default)s)")
    parser.add_argument("--first", type=int, default=0, metavar="SEED")
    arguments = parser.parse_args()
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
    signal.signal(signal.SIGPROF, give_up)
    logging.disable(logging.WARNING)
    seeds = range(arguments.first, arguments.first + arguments.trials)
    sys.exit(sum(fuzz(name, seeds) for name in arguments.targets or TARGETS) > 0)


if __name__ == "__main__":
    main()
