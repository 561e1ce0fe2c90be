"""The live loop without its threads: samples in, commands out, on a clock that it is given."""

import logging
import threading
from collections.abc import Callable

from rtbci.control.guard import Guard
from rtbci.decoding.model import Model
from rtbci.dsp.resample import load_designer
from rtbci.live.dsp_stage import DspStage, decoder_for
from rtbci.live.events import Issued, Listener, LoopEvent, Samples
from rtbci.live.switchboard import Policy, Switchboard
from rtbci.outputs.base import Context
from rtbci.signals.commands import Command, Decision, Reason
from rtbci.signals.errors import RtbciError
from rtbci.signals.stream import Chunk, Marker, StreamInfo

log = logging.getLogger(__name__)

OUT_OF_DATE = "Not armed: the window was out of date when you asked. Press Arm again."


class Loop:
    """One thread calls `receive`, one `take`, and any may call the rest.

    Without a model it only passes the samples on. A source that `waits` loses nothing while the loop is
    busy, so none of it is skipped.
    """

    def __init__(
        self,
        info: StreamInfo,
        model: Model | None,
        clock: Callable[[], float],
        policy: Policy,
        network: bool = False,
        waits: bool = False,
    ) -> None:
        if model:
            decoder_for(model, info)
        self.model = model
        self.board = Switchboard(policy, Context(network, self.emergency_stop, fail=self.fail))
        self.error: Exception | None = None
        """The cause of the latched fault."""
        self._info, self._clock, self._waits = info, clock, waits
        self._stage = DspStage(model, self._tell)
        self._guard = Guard(clock(), info.burst)
        self._lock = threading.RLock()
        self._listeners: tuple[Listener, ...] = ()
        self._renew = threading.Event()
        self._finished = False
        self._lost_at = -1.0
        self._count = 0
        self._steps = 0
        """Counts the DSP thread's signs of life."""

    @property
    def hold(self) -> Reason | None:
        """`disarmed`, `emergency_stop`, `fault` or `shutdown`; None while at least practice is armed."""
        return self.board.practice.hold

    def arm(self, override: bool = False, hardware: bool = True, seen: float | None = None) -> None:
        """Allow movement, and release a latched stop. `seen` is the time of what the operator saw."""
        with self._lock:
            if self.model is None:
                raise RtbciError("There is no model to drive with. Train or open one first.")
            if seen is not None and seen < self.board.halted_at:
                raise RtbciError(OUT_OF_DATE)
            self.board.arm(self.model, self._info, hardware, override)
            if self.error:
                self.error = None
                self.restart_decoder()

    def disarm(self) -> None:
        self._halt("disarmed")

    def disarm_hardware(self) -> None:
        with self._lock:
            self.board.disarm_hardware(self._clock())
            self._issue(self._guard.repeat(self._clock()))

    def emergency_stop(self) -> None:
        """Stop now, and stay stopped until armed again."""
        self._halt("emergency_stop")

    def set_model(self, model: Model | None) -> None:
        """Decode with another model from the next chunk on. This disarms."""
        if model:
            decoder_for(model, self._info)
        with self._lock:
            self.model = model
            self.restart_decoder()
            self.disarm()

    def set_policy(self, policy: Policy) -> None:
        """This disarms hardware."""
        with self._lock:
            self.board.disarm_hardware(self._clock(), "its limits changed")
            self.board.policy = policy
            self.board.plug(self.board.outputs, self._clock())

    def restart_decoder(self) -> None:
        with self._lock:
            self._renew.set()
            self._guard.forget()

    def mark(self, marker: Marker) -> None:
        """Add a marker of our own, such as a cue, to what listeners hear."""
        self._tell(marker)

    def subscribe(self, listener: Listener) -> Callable[[], None]:
        """Add a listener, and return the function that removes it."""
        with self._lock:
            self._listeners += (listener,)
        return lambda: self._unsubscribe(listener)

    def receive(self, chunk: Chunk) -> Samples:
        """Number a chunk's samples and tell the listeners, who thus never wait for the decoder."""
        samples = Samples(chunk, self._count)
        self._count += len(chunk.times)
        self._tell(samples)
        for marker in chunk.markers:
            self._tell(marker)
        if self.model and chunk.info.sfreq != self.model.sfreq:
            # Here, because on the DSP thread the wait would pass for a hung decoder.
            load_designer()
        return samples

    def take(self, samples: Samples, arrival: float) -> None:
        """Decode samples that came at the time `arrival`."""
        if self._renew.is_set():
            self._renew.clear()
            self._stage.renew(self.model)
        try:
            self._hear(samples, arrival)
            for decision, time in self._stage.process(samples, None if self._waits else self._clock()):
                self._steps += 1
                with self._lock:
                    present = self._clock()
                    if not self._renew.is_set() and (command := self._guard.decide(decision, time, present)):
                        own = decision if command.reason != "stale" else None
                        self._issue(command, own, present - arrival if own else None)
        except Exception as error:  # the operator's arming brings a new decoder
            self.fail(error)
            self._stage.renew(None)
            with self._lock:
                self._guard.forget()

    def tick(self) -> float:
        """Send what is due without a decision, and return when to call again at the latest."""
        with self._lock:
            if command := self._guard.tick(self._clock()):
                self._issue(command)
            return self._guard.due()

    def lose_link(self) -> None:
        """The amplifier is known to be gone, so nothing more is to be waited for."""
        with self._lock:
            self._lost_at = self._clock()
            self._interrupt()

    def fail(self, error: Exception) -> None:
        with self._lock:
            known, self.error = self.error, self.error or error
            if known is not None and self.hold == "fault":
                return
            self._halt("fault")
        log.error("%s", error if isinstance(error, RtbciError) else f"Internal fault: {error!r}.")

    def _hear(self, samples: Samples, arrival: float) -> None:
        chunk, info = samples.chunk, samples.chunk.info
        with self._lock:
            if (info.origin, info.is_live) != (self._info.origin, self._info.is_live):
                self.board.lose_consent(self._clock(), f"another amplifier took the place of {info.name}")
            self._info = info
            behind = chunk.behind or chunk.true_rate is not None or arrival <= self._lost_at
            if chunk.gap or (behind and self._guard.is_fresh(self._clock())):
                self._interrupt()
            self._guard.hear(float(chunk.times[-1]), info.burst, behind, self._waits or info.speed < 1)

    def _interrupt(self) -> None:
        self._guard.distrust()
        self._issue(self._guard.repeat(self._clock()))

    def _halt(self, reason: Reason) -> None:
        with self._lock:
            present = self._clock()
            self.board.halt(reason, present)
            self._issue(self._guard.repeat(present))
            self._finished |= reason == "shutdown"

    def _issue(
        self, command: Command, decision: Decision | None = None, processing: float | None = None
    ) -> None:
        """Called with the lock held, so that no command can overtake a stop."""
        if not self._finished:
            command, words = self.board.send(command, decision, not self._info.is_live, self._clock())
            self._tell(Issued(command, decision, processing, words))

    def _unsubscribe(self, listener: Listener) -> None:
        with self._lock:
            self._listeners = tuple(other for other in self._listeners if other is not listener)

    def _tell(self, event: LoopEvent) -> None:
        failure = None
        for listener in self._listeners:
            try:
                listener(event)
            except Exception as error:  # it would take the calling thread with it, perhaps the guard's
                self._unsubscribe(listener)
                failure = error
        if failure:
            self.fail(failure)
