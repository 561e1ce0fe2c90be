"""An amplifier and rtbci as real processes, and a receiver. The fault tests and their benchmark share it."""

import fcntl
import os
import subprocess
import sys
import threading
import time
import uuid
from contextlib import ExitStack, closing
from pathlib import Path

from tests.faults.tones import CHANNELS, SFREQ
from tests.ports import free_port
from tests.receiving import Receiver, Witness
from tests.support import wait_for

ROOT = Path(__file__).parents[2]
SMALLEST_PIPE = 4096


class Rig:
    """Armed and recording, with outputs on WebSocket, LSL and a pipe that is read while `reading` is set.

    `ws` keeps rtbci's own words, and `clients` what `rtbci.client` makes of them.
    """

    def __init__(self, model_path, folder):
        self.name, self.port = f"tones-{uuid.uuid4().hex[:8]}", free_port()
        self.model_path, self.folder = model_path, folder
        self.reading = threading.Event()
        self.amplifier = self.rtbci = None
        self._stack = ExitStack()
        self.ws = self._stack.enter_context(closing(Witness(f"ws:{self.port}")))
        self.lsl = self._stack.enter_context(closing(Receiver(f"lsl:{self.name}-commands")))
        self.clients = (self._stack.enter_context(closing(Receiver(f"ws:{self.port}"))), self.lsl)

    def close(self):
        self.reading.set()
        self._stack.close()

    def drive(self):
        """Start or mend whatever needs it, and return once every receiver has a movement."""
        self.reading.set()
        if self.amplifier is None or self.amplifier.poll() is not None:
            self.start_amplifier()
        self.tell_amplifier("well")
        if self.rtbci is None or self.rtbci.poll() is not None:
            self.start_rtbci()
        self.tell_rtbci("well")
        self.tell_rtbci("arm")
        wait_for(self._followed_from_neutral, timeout=90)

    def _followed_from_neutral(self):
        """The person relaxes, and means `left`. A client that is held up rightly wants neutral again."""
        receivers = (self.ws, *self.clients)

        def hear_more(count, moment):
            wait_for(lambda: all(sum(not m.own for m in r.since(moment)) > count for r in receivers))

        hear_more(12, self.ws.first(self.tell_amplifier("rest"), command="stop", reason="decoded").at)
        meant = self.means_left(self.tell_amplifier("well"))
        hear_more(3, meant.at)
        return all(any(m.command == "left" for m in r.since(meant.at)) for r in receivers)

    def means_left(self, moment):
        """The first message after `moment` in which the decoder is sure of it."""

        def sure():
            return [m for m in self.ws.since(moment) if m.probabilities and m.probabilities["left"] > 0.9]

        return wait_for(sure)[0]

    def start_amplifier(self, sfreq=SFREQ, channels=CHANNELS):
        self.amplifier = self.spawn("tests.faults.amplifier", self.name, sfreq, *channels)

    def kill_amplifier(self):
        moment = time.monotonic()
        self.amplifier.kill()
        self.amplifier.wait()
        return moment

    def tell_amplifier(self, mode):
        """Return the time of its last delivery before this mode."""
        print(mode, file=self.amplifier.stdin, flush=True)
        return float(self.amplifier.stdout.readline())

    def tell_rtbci(self, order):
        moment, done = time.monotonic(), self.said.count("done")
        print(order, file=self.rtbci.stdin, flush=True)
        wait_for(lambda: self.said.count("done") > done)
        return moment

    def wait_until_said(self, words):
        wait_for(lambda: any(words in line for line in self.said))

    def spawn(self, module, *arguments, **options):
        line = [sys.executable, "-m", module, *map(str, arguments)]
        process = subprocess.Popen(
            line, cwd=ROOT, text=True, stdin=subprocess.PIPE, stdout=subprocess.PIPE, **options
        )
        self._stack.enter_context(process)
        self._stack.callback(process.kill)
        return process

    def start_rtbci(self):
        self.recording = self.folder / f"{uuid.uuid4().hex}.xdf"
        self.rtbci = process = self.spawn(
            *("tests.faults.launcher", "run", "--headless", "--source", f"lsl:{self.name}"),
            *("--model", self.model_path, "--record", self.recording, "--output", "stdout"),
            *("--output", f"ws:{self.port}", "--output", f"lsl:{self.name}-commands"),
            stderr=subprocess.PIPE,
        )
        fcntl.fcntl(process.stdout, fcntl.F_SETPIPE_SZ, SMALLEST_PIPE)
        self.said, self.printed = [], bytearray()
        readers = [
            threading.Thread(target=self.said.extend, args=(map(str.strip, process.stderr),)),
            threading.Thread(target=self._read_output, args=(process.stdout.fileno(), self.printed)),
        ]
        for reader in readers:
            reader.start()
            self._stack.callback(reader.join)
        self._stack.callback(process.kill)
        self.ws.next()

    def _read_output(self, descriptor, printed):
        while self.reading.wait() and (part := os.read(descriptor, SMALLEST_PIPE)):
            printed += part
