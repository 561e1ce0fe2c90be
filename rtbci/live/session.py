"""The live loop's threads: one acquires, one decodes, one keeps time, and each output has its own."""

import math
import queue
import sys
import threading
import time
from collections.abc import Sequence
from types import TracebackType

from threadpoolctl import threadpool_limits

from rtbci.control.guard import HEARTBEAT, Guard
from rtbci.decoding.model import Model
from rtbci.live.events import Samples
from rtbci.live.loop import Loop
from rtbci.live.switchboard import Policy
from rtbci.outputs.worker import OutputWorker, open_outputs
from rtbci.signals.lsl import now
from rtbci.sources.base import EndOfStream, Source

_READ_TIMEOUT = 0.05
_SENDING = 0.002
_MOST_WAITING = 4096
_HUNG_AFTER_TICKS = 24
"""Counted in ticks of the timer rather than seconds, so that a suspended process is not taken for hung."""
_GOODBYE = 1.0


class Session(Loop):
    """Runs a source through a model to outputs. Its methods may be called from any thread."""

    def __init__(
        self,
        source: Source,
        model: Model | None = None,
        outputs: Sequence[str] = (),
        network: bool = False,
        policy: Policy | None = None,
    ) -> None:
        super().__init__(source.info, model, now, policy or Policy(), network, source.waits)
        self.source = source
        self.ended = threading.Event()
        """Set when a file has been played and decoded to its end, and on closing."""
        self._chunks: queue.SimpleQueue[tuple[Samples, float] | None] = queue.SimpleQueue()
        self._turn = threading.Semaphore(0)
        self._busy = self._started = False
        self._alarm = math.inf
        """When the timer's thread will wake."""
        self._sooner, self._closing = threading.Event(), threading.Event()
        jobs = {"acquisition": self._acquire, "dsp": self._decode, "guard": self._keep_time}
        self._threads = [threading.Thread(target=job, name=name, daemon=True) for name, job in jobs.items()]
        self.board.plug(open_outputs(outputs, self.board.context(source.info)), now())

    def __enter__(self) -> "Session":
        self.start()
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        self.close()

    @property
    def outputs(self) -> tuple[OutputWorker, ...]:
        return self.board.outputs

    def start(self) -> None:
        # These matrices are too small to gain from BLAS threads, which spin and steal the other core.
        threadpool_limits(1)
        sys.setswitchinterval(0.001)
        self._started = True
        for output in self.outputs:
            output.start()
        self._guard = Guard(now(), self.source.info.burst)
        for thread in self._threads:
            thread.start()

    def set_outputs(self, addresses: Sequence[str]) -> None:
        """Replace the outputs. The old ones get a last stop and are closed, even if a new one is refused."""
        with self._lock:
            old = self.outputs
            self.board.disarm_hardware(now(), "the outputs changed")
            self.disarm_hardware()
            self.board.plug((), now())
        _close(old)
        new = open_outputs(addresses, self.board.context(self.source.info))
        for output in new if self._started else ():
            output.start()
        with self._lock:
            self.board.plug(new, now())

    def close(self) -> None:
        """Send a final stop, and release the source and the outputs. May be called twice."""
        with self._lock:
            never_started = not self._started and not self._closing.is_set()
            self._halt("shutdown")
            self._closing.set()
        self._sooner.set()
        self._chunks.put(None)
        _close(self.outputs, [thread for thread in self._threads if thread.is_alive()])
        if never_started:
            self.source.close()
        self.ended.set()

    def _acquire(self) -> None:
        connected = True
        try:
            while not self._closing.is_set():
                try:
                    chunk = self.source.read(_READ_TIMEOUT)
                except EndOfStream:
                    self._chunks.put(None)
                    return
                except Exception as error:  # a latched stop is safer than a dead thread
                    self.fail(error)
                    self._closing.wait(_GOODBYE)
                    continue
                was_connected, connected = connected, self.source.connected
                if was_connected and not connected:
                    self.lose_link()
                if chunk is None:
                    continue
                samples = self.receive(chunk)
                # The queue fills only behind a hung decoder, whose fault is latched by then.
                if self._chunks.qsize() < _MOST_WAITING:
                    self._chunks.put((samples, now()))
                while self.source.waits and not (self._turn.acquire(timeout=0.05) or self._closing.is_set()):
                    pass
        finally:
            self.source.close()

    def _decode(self) -> None:
        while (item := self._chunks.get()) and not self._closing.is_set():
            self._busy, self._steps = True, self._steps + 1
            before = self._steps
            self.take(*item)
            self._busy = False
            # Evidence that was old when it came expires before the timer would next look.
            if self._guard.due() < self._alarm:
                self._sooner.set()
            if self.source.waits:
                self._turn.release()
            elif self._steps != before and self._chunks.empty():
                self._prepare()
        self.ended.set()

    def _prepare(self) -> None:
        """Work ahead for the next hop, once the outputs' threads have had time to send this one."""
        time.sleep(_SENDING)
        try:
            self._stage.prepare()
        except Exception as error:  # as in `take`
            self.fail(error)

    def _keep_time(self) -> None:
        watched, ticks = 0, 0
        while not self._closing.is_set():
            self._sooner.clear()
            self._alarm = min(self.tick(), now() + HEARTBEAT)
            self._sooner.wait(max(0.0, min(self._alarm, self._guard.due()) - now()))
            watched, ticks = self._steps, ticks + 1 if self._busy and self._steps == watched else 0
            if ticks >= _HUNG_AFTER_TICKS:
                self.fail(TimeoutError("the decoder has hung"))


def _close(outputs: Sequence[OutputWorker], threads: Sequence[threading.Thread] = ()) -> None:
    for output in outputs:
        output.close()
    deadline = now() + _GOODBYE
    for join in [output.join for output in outputs] + [thread.join for thread in threads]:
        join(max(0.0, deadline - now()))
