"""Recording a session to XDF, on a thread of its own."""

import contextlib
import json
import logging
import math
import threading
from collections import deque
from pathlib import Path
from types import TracebackType
from typing import Any

import numpy as np

from rtbci.decoding.model import Model
from rtbci.decoding.model_file import fingerprint
from rtbci.live.events import Issued, LoopEvent, Restarted, Samples
from rtbci.live.loop import Loop
from rtbci.recordings import xdf_layout
from rtbci.recordings.xdf_writer import XdfWriter
from rtbci.signals.commands import COMMANDS
from rtbci.signals.lsl import now
from rtbci.signals.provenance import check_code, local_time
from rtbci.signals.stream import Marker, StreamInfo

log = logging.getLogger(__name__)

_FLUSH = 0.25
_SYNC = 2.0
"""Seconds that a power cut may cost."""
MOST_HELD = 256_000_000
"""Bytes kept in memory while the disk is full or stalled. Beyond that, samples are dropped, loudly."""


class Recorder:
    """Records from now until `close`.

    With `afresh` the decoder starts anew, so that the file decodes as it did live. It may take the first
    seconds for rest, so that is only for a person who has been told to relax.
    """

    def __init__(
        self, session: Loop, path: Path, person: str = "", sitting: str = "", afresh: bool = True
    ) -> None:
        self.path = path
        start = local_time().isoformat()
        self._provenance = {"person": person and check_code(person), "sitting": sitting, "start": start}
        self.problem = ""
        """Why the file is not complete; empty while it is."""
        self.n_samples = 0
        self._writer = writer = XdfWriter(path)
        self._markers = writer.add_stream(
            xdf_layout.MARKERS, "Markers", _labels("label", "duration"), text=True
        )
        self._commands = writer.add_stream(xdf_layout.COMMANDS, "Commands", _labels("message"), text=True)
        self._numbers = writer.add_stream(xdf_layout.PROBABILITIES, "Probabilities", _labels(*COMMANDS))
        self._session = writer.add_stream(xdf_layout.SESSION, "Session", _labels("entry"), text=True)
        self._eeg: tuple[StreamInfo, int] | None = None
        self._origin: int | None = None
        """The sample of the session that is, or without losses would be, the file's first."""
        self._described: tuple[Model, dict[str, Any]] | None = None
        self._events: deque[LoopEvent] = deque()
        self._queued_bytes = self._taken_bytes = self._dropped = 0
        self._refused = self._broken = False
        self._synced = now()
        self._true_rate: float | None = None
        self._words: dict[str, str] = {}
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._work, name="recorder", daemon=True)
        self._thread.start()
        self._first: int | None = None
        self._restart_decoder = session.restart_decoder if afresh else None
        if not afresh:
            self._events.append(Restarted(0, session.model))
        self._unsubscribe = session.subscribe(self._hear)
        if afresh:
            session.restart_decoder()

    def __enter__(self) -> "Recorder":
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        self.close()

    @property
    def failing(self) -> bool:
        """Nothing reaches the disk at present."""
        return self._refused or self._broken

    def close(self) -> None:
        self._unsubscribe()
        self._closing.set()
        self._thread.join()

    def _hear(self, event: LoopEvent) -> None:
        if self._broken:
            return
        if isinstance(event, Samples) and self._first is None:
            self._first = event.first
        early = isinstance(event, Restarted) and (self._first is None or event.sample < self._first)
        if early and self._restart_decoder:
            # The decoder was still on samples from before the recording, which the file will not have.
            self._restart_decoder()
        elif self._queued_bytes - self._taken_bytes + self._writer.pending < MOST_HELD:
            if isinstance(event, Samples):
                self._queued_bytes += event.chunk.data.nbytes
            self._events.append(event)
        elif isinstance(event, Samples):
            self._dropped += len(event.chunk.times)

    def _work(self) -> None:
        try:
            while not self._step():
                pass
        except Exception as error:  # nobody else would ever know that the file has stopped growing
            self._broken = True
            self._events.clear()
            self.problem = f"RECORDING FAILED: internal fault ({error!r}). {self.path} ends here."
            log.error("%s", self.problem)
            with contextlib.suppress(Exception):
                self._writer.close()

    def _step(self) -> bool:
        """Write what has come, and return whether that was the end."""
        closing = self._closing.wait(_FLUSH)
        for _ in range(len(self._events)):
            self._write(self._events.popleft())
        try:
            self._writer.close() if closing else self._writer.flush()
            if not closing and now() - self._synced >= _SYNC:
                self._writer.sync()
                self._synced = now()
        except OSError as error:
            fate = "Its end is lost." if closing else "Decoding goes on. Free some space: samples are held."
            self.problem = f"RECORDING FAILED: cannot write {self.path}: {error.strerror}. {fate}"
            if closing or not self._refused:
                log.error("%s", self.problem)
            self._refused = True
        else:
            lost = (
                f"RECORDING INCOMPLETE: {self.path} lacks {self._dropped} samples." if self._dropped else ""
            )
            if lost != self.problem:
                log.warning("%s", lost or f"Recording to {self.path} again; nothing was lost.")
            self.problem, self._refused = lost, False
        return closing

    def _write(self, event: LoopEvent) -> None:
        if isinstance(event, Samples):
            self._write_samples(event)
        elif isinstance(event, Marker):
            self._writer.write_text(self._markers, event.time, [event.label, repr(event.duration)])
        elif isinstance(event, Restarted):
            sample = event.sample - (event.sample if self._origin is None else self._origin)
            self._note({"restart": max(0, sample), "model": event.model and self._describe(event.model)})
        else:
            self._write_command(event)

    def _write_samples(self, samples: Samples) -> None:
        chunk = samples.chunk
        self._taken_bytes += chunk.data.nbytes
        origin = samples.first - self.n_samples
        if self._origin is not None and origin != self._origin:
            self._note({"dropped": origin - self._origin, "restart": self.n_samples})
        self._origin = origin
        if chunk.lost:
            self._note({"lost": chunk.lost, "sample": self.n_samples})
        if chunk.true_rate != self._true_rate:
            self._true_rate = chunk.true_rate
            self._note({"rate": chunk.true_rate, "sample": self.n_samples})
        if self._eeg is None or self._eeg[0] != chunk.info:
            self._eeg = chunk.info, self._add_eeg(chunk.info)
        self._writer.write_numbers(self._eeg[1], chunk.times, chunk.data.T)
        self.n_samples += len(chunk.times)

    def _write_command(self, issued: Issued) -> None:
        command, known = issued.command, issued.command.probabilities
        self._writer.write_text(self._commands, command.time, [command.to_json()])
        values = [known.get(name, 0.0) if known else math.nan for name in COMMANDS]
        self._writer.write_numbers(self._numbers, np.array([command.time]), np.array([values]))
        if issued.hardware != self._words:
            self._words = issued.hardware
            self._note({"seq": command.seq, "hardware": issued.hardware})

    def _add_eeg(self, info: StreamInfo) -> int:
        channels: list[dict[str, object]] = [
            {"label": name, "type": "EEG", "unit": "microvolts"} for name in info.ch_names
        ]
        for channel, rail in zip(channels, info.rails or (), strict=False):
            channel["rail"] = rail
        own = {"format": xdf_layout.FORMAT, "burst": info.burst, "first_sample": self.n_samples}
        optional = {"mains": info.mains, "simulated": int(info.simulated), "replayed": int(info.replayed)}
        details = {
            "rtbci": own | {key: value for key, value in (optional | self._provenance).items() if value}
        }
        return self._writer.add_stream(info.name, "EEG", channels, info.sfreq, details=details)

    def _note(self, entry: dict[str, Any]) -> None:
        self._writer.write_text(self._session, now(), [json.dumps(entry)])

    def _describe(self, model: Model) -> dict[str, Any]:
        if self._described is None or self._described[0] is not model:
            facts = {
                "recipe": model.recipe.name,
                "sha256": fingerprint(model),
                "verdict": model.verdict.level,
            }
            self._described = model, facts
        return self._described[1]


def _labels(*names: str) -> list[dict[str, str]]:
    return [{"label": name} for name in names]
