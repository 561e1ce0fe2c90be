"""The live loop: one thread acquires, one decodes, one keeps time, and each output has its own."""

import logging
import math
import queue
import sys
import threading
import uuid
from collections.abc import Callable, Sequence
from dataclasses import replace
from types import TracebackType

from threadpoolctl import threadpool_limits

from rtbci.control.guard import HEARTBEAT, Guard
from rtbci.decoding.model import Model
from rtbci.live.dsp_stage import DspStage, decoder_for
from rtbci.live.events import Event, Issued, Listener, Samples
from rtbci.outputs.base import Context
from rtbci.outputs.worker import open_outputs
from rtbci.signals.commands import Command, Decision, Reason
from rtbci.signals.errors import RtbciError, listing
from rtbci.signals.lsl import now
from rtbci.signals.stream import Marker
from rtbci.sources.base import EndOfStream, Source

log = logging.getLogger(__name__)

_READ_TIMEOUT = 0.05
_MOST_WAITING = 4096
_HUNG_AFTER_TICKS = 24
"""Counted in ticks of the timer rather than seconds, so that a suspended process is not taken for hung."""
_GOODBYE = 1.0
_LATE_CHUNKS = 100
"""So many late chunks in a row are no backlog, which comes in a few large ones."""


class Session:
    """Runs a source through a model to outputs. Its methods may be called from any thread.

    Without a model it only acquires, for checking the signal and for calibration.
    """

    def __init__(
        self, source: Source, model: Model | None = None, outputs: Sequence[str] = (), network: bool = False
    ) -> None:
        if model:
            decoder_for(model, source.info)
        self.source, self.model = source, model
        self._sender = uuid.uuid4().hex[:12]
        context = Context(network, self.emergency_stop, self._sender, not source.info.is_live)
        self.outputs = open_outputs(outputs, context)
        self.ended = threading.Event()
        """Set when a file has been played and decoded to its end, and on closing."""
        self.error: Exception | None = None
        """The cause of the latched fault."""
        self._stage = DspStage(model, self._tell)
        self._guard = Guard()
        self._lock = threading.RLock()
        self._listeners: tuple[Listener, ...] = ()
        self._chunks: queue.SimpleQueue[tuple[Samples, float] | None] = queue.SimpleQueue()
        self._turn = threading.Semaphore(0)
        self._busy_with: Samples | None = None
        self._late = 0
        self._renew, self._closing = threading.Event(), threading.Event()
        jobs = {"acquisition": self._acquire, "dsp": self._decode, "guard": self._keep_time}
        self._threads = [threading.Thread(target=job, name=name, daemon=True) for name, job in jobs.items()]

    def __enter__(self) -> "Session":
        self.start()
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        self.close()

    @property
    def hold(self) -> Reason | None:
        """`disarmed`, `emergency_stop`, `fault` or `shutdown`; None while armed."""
        return self._guard.hold

    def start(self) -> None:
        # These matrices are too small to gain from BLAS threads, which spin and steal the other core.
        threadpool_limits(1)
        sys.setswitchinterval(0.001)
        for output in self.outputs:
            output.start()
        self._guard.begin(now(), self.source.info.burst)
        for thread in self._threads:
            thread.start()

    def close(self) -> None:
        """Send a final stop, and release the source and the outputs. May be called twice."""
        with self._lock:
            never_started = self._threads[0].ident is None and not self._closing.is_set()
            self._halt("shutdown")
            self._closing.set()
        self._chunks.put(None)
        for output in self.outputs:
            output.close()
        deadline = now() + _GOODBYE
        joins = [output.join for output in self.outputs] + [t.join for t in self._threads if t.is_alive()]
        for join in joins:
            join(max(0.0, deadline - now()))
        if never_started:
            self.source.close()
        self.ended.set()

    def arm(self, override: bool = False) -> None:
        """Allow movement, and release a latched stop. Hardware needs a model judged fit, or `override`."""
        self.check_armable(override)
        with self._lock:
            if self.error:
                self.error = None
                self._renew.set()
            self._guard.arm()

    def check_armable(self, override: bool = False) -> None:
        if self.model is None:
            raise RtbciError("There is no model to drive with. Train or open one first.")
        motors = [worker.name for worker in self.outputs if worker.output.has_motors]
        if motors and self.model.verdict.level != "fit" and not override:
            raise RtbciError(
                f"The output {listing(motors)} moves hardware, which needs a model judged fit. This one: "
                f"{self.model.verdict.summary} To arm all the same, with nobody at risk, use --allow-unfit."
            )

    def disarm(self) -> None:
        self._halt("disarmed")

    def emergency_stop(self) -> None:
        """Stop now, and stay stopped until armed again."""
        self._halt("emergency_stop")

    def set_model(self, model: Model | None) -> None:
        """Decode with another model from the next chunk on. This disarms."""
        if model:
            decoder_for(model, self.source.info)
        self.disarm()
        self.model = model
        self.restart_decoder()

    def restart_decoder(self) -> None:
        self._renew.set()

    def mark(self, marker: Marker) -> None:
        """Add a marker of our own, such as a cue, to what listeners hear."""
        self._tell(marker)

    def subscribe(self, listener: Listener) -> Callable[[], None]:
        """Add a listener, and return the function that removes it."""
        with self._lock:
            self._listeners += (listener,)
        return lambda: self._unsubscribe(listener)

    def _unsubscribe(self, listener: Listener) -> None:
        with self._lock:
            self._listeners = tuple(other for other in self._listeners if other is not listener)

    def _acquire(self) -> None:
        count = 0
        try:
            while not self._closing.is_set():
                try:
                    chunk = self.source.read(_READ_TIMEOUT)
                except EndOfStream:
                    self._chunks.put(None)
                    return
                except Exception as error:  # a latched stop is safer than a dead thread
                    self._fail(error)
                    self._closing.wait(_GOODBYE)
                    continue
                if chunk is None:
                    continue
                samples = Samples(chunk, count)
                count += len(chunk.times)
                self._tell(samples)
                for marker in chunk.markers:
                    self._tell(marker)
                # The queue fills only behind a hung decoder, whose fault is latched by then.
                if self._chunks.qsize() < _MOST_WAITING:
                    self._chunks.put((samples, now()))
                while self.source.waits and not (self._turn.acquire(timeout=0.05) or self._closing.is_set()):
                    pass
        finally:
            self.source.close()

    def _decode(self) -> None:
        while (item := self._chunks.get()) and not self._closing.is_set():
            samples, arrival = item
            self._busy_with = samples
            if self._renew.is_set():
                self._renew.clear()
                self._stage.renew(self.model)
            try:
                self._take(samples, arrival)
            except Exception as error:  # the operator's arming brings a new decoder
                self._fail(error)
                self._stage.renew(None)
            self._busy_with = None
            if self.source.waits:
                self._turn.release()
        self.ended.set()

    def _take(self, samples: Samples, arrival: float) -> None:
        # A file loses nothing by waiting, so none of it is skipped, and it decodes as `decode` has it.
        chunk, model, live = samples.chunk, self._stage.model, not self.source.waits
        oldest = now() - chunk.info.burst if live else -math.inf
        self._late = 0 if chunk.times[-1] >= oldest else self._late + 1
        if self._late == _LATE_CHUNKS:
            log.warning(
                "The samples of %s keep arriving %.2f s after their time stamps, too late to act on. "
                "Mend the sender, or allow for it with ',burst=SECONDS' after the source.",
                *(chunk.info.name, now() - chunk.times[-1]),
            )
        with self._lock:
            if self._late or chunk.gap:
                self._guard.interrupt()
            if self._late:
                return
            stalled = self._guard.hear(arrival, chunk.info.burst, model.warm_seconds if model and live else 0)
        for decision, time in self._stage.process(samples, stalled if live else chunk.gap, oldest):
            with self._lock:
                present = now()
                self._issue(self._guard.decide(decision, time, present), decision, present - arrival)

    def _keep_time(self) -> None:
        watched, ticks = None, 0
        while not self._closing.wait(min(HEARTBEAT, max(0.0, self._guard.due() - now()))):
            with self._lock:
                if command := self._guard.tick(now()):
                    self._issue(command)
            busy = self._busy_with
            watched, ticks = busy, ticks + 1 if busy is not None and busy is watched else 0
            if ticks >= _HUNG_AFTER_TICKS:
                self._fail(TimeoutError("the decoder has hung"))

    def _fail(self, error: Exception) -> None:
        with self._lock:
            known, self.error = self.error, self.error or error
            if known is not None and self._guard.hold == "fault":
                return
            self._halt("fault")
        log.error("%s", error if isinstance(error, RtbciError) else f"Internal fault: {error!r}.")

    def _halt(self, reason: Reason) -> None:
        with self._lock:
            self._issue(self._guard.halt(reason, now()))

    def _issue(
        self, command: Command, decision: Decision | None = None, processing: float | None = None
    ) -> None:
        """Called with the lock held, so that no command can overtake a stop."""
        if self._closing.is_set():
            return
        command = replace(command, sender=self._sender, simulated=not self.source.info.is_live)
        for output in self.outputs:
            output.offer(command)
        self._tell(Issued(command, decision, processing))

    def _tell(self, event: Event) -> None:
        failure = None
        for listener in self._listeners:
            try:
                listener(event)
            except Exception as error:  # it would take the calling thread with it, perhaps the guard's
                self._unsubscribe(listener)
                failure = error
        if failure:
            self._fail(failure)
