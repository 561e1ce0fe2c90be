"""The real `rtbci` command, with a decoder that can be made to fail and a stand-in for the Arm button.

Each line on stdin is `raise`, `hang`, `well` or `arm`. Standard error gets `done` when it is in force.
"""

import sys
import threading

from rtbci.cli.main import main
from rtbci.decoding.decoder import Decoder
from rtbci.live.session import Session

sessions = []
broken, awake = threading.Event(), threading.Event()
real_push, real_start = Decoder.push, Session.start


def push(decoder, samples):
    awake.wait()
    if broken.is_set():
        raise ZeroDivisionError("injected")
    return real_push(decoder, samples)


def start(session):
    sessions.append(session)
    real_start(session)


def mend():
    broken.clear()
    awake.set()


def obey():
    orders = {"raise": broken.set, "hang": awake.clear, "well": mend, "arm": lambda: sessions[0].arm(True)}
    while order := sys.stdin.buffer.raw.readline().decode().strip():
        orders[order]()
        sys.stderr.write("done\n")


if __name__ == "__main__":
    Decoder.push, Session.start = push, start
    mend()
    threading.Thread(target=obey, daemon=True).start()
    sys.exit(main())
