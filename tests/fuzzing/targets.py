"""Our parsers, each with a sound input. Whatever happens to that, they give a result or one clear error.

A target is made in a folder, and then called with a seeded `random.Random` for each trial.
"""

import contextlib
import hashlib
import json
import socket
import threading
from functools import partial
from pathlib import Path

import numpy as np
import safetensors
import safetensors.numpy

import rtbci
from rtbci.decoding.recipe import load_recipe
from rtbci.recordings.labels import parse_labels
from rtbci.signals.errors import RtbciError
from rtbci.sources.amplifier import Amplifier
from rtbci.sources.neuroscan.curry import Curry, CurrySettings
from rtbci.sources.neuroscan.scan import Scan, ScanSettings
from rtbci.sources.profiles import load_profile
from rtbci.training.describing import model_facts, model_rows
from tests.fuzzing.damage import damage_json, damaged_bytes
from tests.recordings.formats import making
from tests.recordings.formats.making import NAMES, NOISE, saved, text_table
from tests.sources.stand_ins.neuroscan import CurryServer, ScanServer

STORED = Path(__file__).parents[1] / "formats"
FEW = NOISE[:, :60]
ROWS = np.arange(60)
OPENVIBE = ["Time:250Hz", "Epoch", *NAMES, "Event Id", "Event Date", "Event Duration"]
MIND_MONITOR = ["TimeStamp", "RAW_TP9", "RAW_AF7", "RAW_TP10", "Elements"]
TEXTS = {
    "table.csv": text_table(["Time", *NAMES, "Label"], ROWS / 250, *FEW, np.repeat(["left", "right"], 30)),
    "trials.csv": "fs = 10\n" + text_table(["trial", "y", *NAMES], ROWS // 20, ROWS // 40, *FEW),
    "openvibe.csv": text_table(OPENVIBE, ROWS / 250, ROWS // 8, *FEW, *[np.where(ROWS == 3, "1:2", "")] * 3),
    "openbci.txt": "%OpenBCI\n%Sample Rate = 250 Hz\n" + text_table([], ROWS, *FEW, *FEW, delimiter=", "),
    "brainflow.csv": text_table([], ROWS, *FEW, *FEW, 1.7e9 + ROWS / 256, 0 * ROWS, delimiter="\t"),
    "emotiv.csv": "sampling:128, labels:COUNTER F3 F4 O1 MARKER,\n" + text_table([], ROWS, *FEW, ROWS // 59),
    "muse.csv": text_table(MIND_MONITOR, 1.7e9 + ROWS // 2 / 128, *FEW, np.where(ROWS == 9, "/Marker/1", "")),
    "labchart.txt": 2 * making.labchart_block(FEW[:, :10], comments={3: "#1 left"}),
}
RECORDINGS = {name: partial(saved, content=text) for name, text in TEXTS.items()} | {
    "run.xdf": lambda path: making.xdf(
        path,
        making.xdf_stream(2, "cues", "Markers", [0.1], ["left"], offsets=[(0, 0)]),
        making.xdf_stream(1, "amp", "EEG", ROWS / 250, FEW.T, 250, NAMES),
    ),
    "run.edf": lambda path: making.edf(path, annotations=[(1, 2, "left")]),
    "run.gdf": making.gdf,
    "run.cnt": lambda path: making.cnt(path, 2, FEW * 10, 0.1),
    "run.dat": making.bci2000,
    "run.mat": making.labchart_mat,
    "run.vhdr": lambda path: making.brainvision(path.parent),
    "run.npz": lambda path: np.savez(path, data=FEW, fs=250, names=NAMES, events=[[9, 0, 1]]) or path,
}


def read_recording(path, **options):
    recording = rtbci.read_recording(path, **options)
    assert recording.read().shape == (len(recording.ch_names), recording.n_samples)
    assert all(0 < joint < recording.n_samples for joint in recording.joints)
    assert all(np.isfinite(event.onset) and event.duration >= 0 for event in recording.events)


def use_model(path):
    model = rtbci.load_model(path)
    json.dumps([model_facts(model), model_rows(model), str(model.verdict)])
    samples = np.random.default_rng(0).normal(0, 10, (len(model.ch_names), round(3 * model.sfreq)))
    for decision in rtbci.make_decoder(model).push(samples):
        assert decision.command in ("left", "right", "forward", "stop")


@contextlib.contextmanager
def clear_error(*names):
    try:
        yield
    except RtbciError as error:
        assert "\n" not in str(error)
        assert not names or any(name in str(error) for name in names), error


def file_target(path, read, *names):
    sound = path.read_bytes()
    read(path)

    def trial(random):
        with clear_error(*names):
            read(saved(path, damaged_bytes(sound, random)))

    return trial


def recording_target(name, folder):
    return file_target(RECORDINGS[name](folder / name), read_recording, name)


def stored_target(name, read, folder):
    return file_target(saved(folder / name, (STORED / name).read_bytes()), read)


def events_target(folder):
    recording = saved(folder / "run.csv", TEXTS["table.csv"])
    listed = saved(
        folder / "cues.tsv", "onset\tduration\ttrial_type\tsample\n0.1\t4\tleft\t25\n0.2\tn/a\t7\t50\n"
    )
    return file_target(listed, lambda path: read_recording(recording, events=path), "cues.tsv")


def labels_target(folder):
    def trial(random):
        text = damaged_bytes(b'"a,b"=left,c,1=right,*x*=stop,offset=1,keirn', random).decode(errors="replace")
        with clear_error():
            read_recording(folder / "run.csv", labels=text.replace("\n", " "))

    saved(folder / "run.csv", TEXTS["table.csv"])
    return trial


def parts_of(path):
    with safetensors.safe_open(path, framework="numpy") as file:
        return json.loads(file.metadata()["rtbci"]), {name: file.get_tensor(name) for name in file.keys()}  # noqa: SIM118


def forged(path, header, arrays):
    """A model file with a valid checksum, whatever it holds."""
    text = json.dumps(header)
    digest = hashlib.sha256(
        text.encode() + b"".join(n.encode() + arrays[n].tobytes() for n in sorted(arrays))
    )
    arrays = {name: np.array(values, order="C") for name, values in arrays.items()}
    return saved(path, safetensors.numpy.save(arrays, {"rtbci": text, "sha256": digest.hexdigest()}))


def forgery_target(name, folder):
    def trial(random):
        header, arrays = parts_of(STORED / name)
        header.pop("arrays", None)
        if random.random() < 0.7:
            damage_json(header, random)
        else:
            values = arrays[key := random.choice(sorted(arrays))]
            arrays[key] = random.choice(
                [values.ravel()[1:], values[np.newaxis], values.T, 0 * values, -values]
            )
        with clear_error():
            use_model(forged(folder / name, header, arrays))

    return trial


def server_target(kind, requests, connect, settings, folder):
    """What a stand-in for the vendor's server says, damaged, from a server that then hangs up."""
    server, pieces = kind(), []
    server.close()
    server.send_bytes = pieces.append
    for request in requests:
        server.answer(request)
    server.send_samples(0, 10)
    server.send_samples(10, 20)

    def serve(listener, content):
        with contextlib.suppress(OSError), listener.accept()[0] as client:
            client.sendall(content)
            client.shutdown(socket.SHUT_WR)
            while client.recv(1000):
                pass

    def hear(content):
        chunks = []
        with socket.create_server(("127.0.0.1", 0)) as listener:
            (thread := threading.Thread(target=serve, args=(listener, content))).start()
            # A lost connection is no error: the source connects again.
            with (
                clear_error(),
                contextlib.suppress(ConnectionError),
                contextlib.closing(Amplifier(connect(listener.getsockname()), settings)) as amplifier,
            ):
                while True:
                    chunks += filter(None, [amplifier.read(0.1)])
            thread.join()
        return chunks

    assert sum(chunk.data.shape[1] for chunk in hear(b"".join(pieces))) == 20
    return lambda random: hear(damaged_bytes(b"".join(pieces), random))


TARGETS = {name: partial(recording_target, name) for name in RECORDINGS} | {
    "events": events_target,
    "labels": labels_target,
    "own XDF": partial(stored_target, "recording-1.xdf", read_recording),
    "recipe": partial(stored_target, "recipe-1.toml", load_recipe),
    "description": partial(stored_target, "description-2.toml", lambda path: parse_labels(str(path))),
    "profile": partial(stored_target, "profile-1.toml", load_profile),
    "model": partial(stored_target, "model-2.rtbci", use_model),
    "forged model 1": partial(forgery_target, "model-1.rtbci"),
    "forged model 2": partial(forgery_target, "model-2.rtbci"),
    "SCAN": partial(server_target, ScanServer, [(3, 5), (3, 1)], lambda at: Scan(at, True), ScanSettings()),
    "Curry": partial(server_target, CurryServer, [(2, 6), (2, 3)], Curry, CurrySettings()),
}
