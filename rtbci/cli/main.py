"""The `rtbci` command: parse, hand over, and turn a user's mistake into one message."""

import importlib
import io
import logging
import os
import sys
from collections.abc import Sequence

from rtbci.cli.parser import make_parser
from rtbci.cli.windows_console import expand_wildcards
from rtbci.signals.errors import RtbciError
from rtbci.signals.system import reader_has_gone, sharpen_timers

USER_MISTAKE = 2
INTERRUPTED = 130


def main(argv: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper) and sys.stdout.errors in ("strict", "surrogateescape"):
        # Into a pipe or a file, Windows writes in a code page of 256 characters.
        sys.stdout.reconfigure(errors="backslashreplace")
    arguments = make_parser().parse_args(argv)
    if os.name == "nt" and hasattr(arguments, "files"):
        arguments.files = expand_wildcards(arguments.files)
    sharpen_timers()
    # Set before numpy loads: idle BLAS threads cost memory and latency, and training has its own workers.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    log, handler = logging.getLogger("rtbci"), logging.StreamHandler()
    log.setLevel(logging.INFO)
    log.addHandler(handler)
    try:
        if getattr(arguments, "network", False):
            from rtbci.signals import lsl

            lsl.library(network=True)
        command = importlib.import_module(f"rtbci.cli.{arguments.command or 'window'}")
        status = command.run(arguments) or 0
        sys.stdout.flush()
        return status
    except RtbciError as error:
        print(f"rtbci: {error}", file=sys.stderr)
        return USER_MISTAKE
    except MemoryError:
        print("rtbci: Out of memory. Use fewer or shorter recordings, or a smaller recipe.", file=sys.stderr)
        return USER_MISTAKE
    except KeyboardInterrupt:
        return INTERRUPTED
    except OSError as error:
        if not reader_has_gone(error):
            raise
        # The reader has had enough, as `head` does. Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    finally:
        log.removeHandler(handler)
