"""Small files of each format, made from noise as their specifications describe them."""

import struct

import edfio
import h5py
import numpy as np
from scipy.io import savemat

from rtbci.recordings.formats.detection import read_file
from rtbci.recordings.hints import Hints

NAMES = ("C3", "Cz", "C4")
SFREQ = 250
NOISE = np.random.default_rng(0).normal(0, 20, (3, 1000)).round(2)


def read(path, **hints):
    return read_file(path, Hints(**hints))


def marks(recording):
    """Each event as its first sample, its length in samples and its label."""
    return [
        (round(e.onset * recording.sfreq), round(e.duration * recording.sfreq), e.label)
        for e in recording.events
    ]


def noted(recording, words):
    return any(words in note for note in recording.notes)


def cut(path, n_bytes):
    path.write_bytes(path.read_bytes()[:-n_bytes])
    return path


def saved(path, content):
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def text_table(header, *columns, delimiter=","):
    rows = [header] * bool(header) + list(zip(*columns, strict=True))
    return "".join(delimiter.join(map(str, row)) + "\n" for row in rows)


def edf_signal(values, name, sfreq=SFREQ, unit="uV"):
    return edfio.EdfSignal(np.asarray(values, float), sfreq, label=name, physical_dimension=unit)


def edf(path, extra=(), annotations=(), data=NOISE, unit="uV"):
    signals = [edf_signal(row, name, unit=unit) for row, name in zip(data, NAMES, strict=True)]
    edfio.Edf([*signals, *extra], annotations=[edfio.EdfAnnotation(*a) for a in annotations]).write(path)
    return path


def gdf(path, version=1.25, unit=b"\xb5V", events=((251, 769, 500),), counts=None, third_header=b""):
    """Records of one second, at 0.01 of `unit` a count."""
    counts = np.round(NOISE * 100) if counts is None else counts
    old, head = version < 1.9, bytearray(256)
    head[:8] = f"GDF {version:.2f}".encode()
    blocks = 4 + len(third_header) // 256
    struct.pack_into("<Q", head, 184, 256 * blocks if old else blocks)
    struct.pack_into("<qIII", head, 236, 4, 1, 1, 3)
    table = b"".join(name.encode().ljust(16) for name in NAMES) + bytes(240)
    table += unit.ljust(8) * 3 if old else bytes(18) + struct.pack("<3H", *[4275] * 3)
    table += np.repeat([-327.68, 327.67], 3).tobytes()
    table += np.repeat([-32768, 32767], 3).astype("<i8" if old else "<f8").tobytes()
    table += bytes(240) + struct.pack("<6I", *[SFREQ] * 3, 3, 3, 3) + bytes(96)
    records = counts.astype("<i2").reshape(3, 4, SFREQ).transpose(1, 0, 2).tobytes()
    places, codes, lengths = np.array(events).T
    rate, count = SFREQ.to_bytes(3, "little"), len(events).to_bytes(3, "little")
    tail = b"\x03" + (rate + count + b"\0" if old else count + struct.pack("<f", SFREQ))
    tail += b"".join(
        part.astype(kind).tobytes()
        for part, kind in ((places, "<u4"), (codes, "<u2"), (0 * codes, "<u2"), (lengths, "<u4"))
    )
    return saved(path, bytes(head) + table + third_header + records + tail)


def cnt(path, width, counts, scale, claimed=0):
    setup = bytearray(900)
    setup[:11] = b"Version 3.0"
    end = 900 + 75 * 3 + counts.size * width
    struct.pack_into("<H4xH", setup, 370, 3, SFREQ)
    struct.pack_into("<i18xifi", setup, 864, claimed, end, 0.0, 1)
    electrodes = bytearray(75 * 3)
    for row, name in enumerate(NAMES):
        struct.pack_into("<10s9xff32xf8xf", electrodes, 75 * row, name.encode(), row, row**2, 204.8, scale)
    events = struct.pack("<Bll", 2, 19, 0) + struct.pack("<HBBl11x", 7, 0, 0, 1125 + 251 * 3 * width)
    return saved(path, bytes(setup + electrodes) + counts.T.astype(f"<i{width}").tobytes() + events)


def brainvision(folder, orientation="MULTIPLEXED", markers=("Comment,left,251,500,0",)):
    lines = ["Brain Vision Data Exchange Header File Version 1.0", "[Common Infos]", "Codepage=UTF-8"]
    lines += [
        "DataFile=run.eeg",
        "MarkerFile=run.vmrk",
        "DataFormat=BINARY",
        f"DataOrientation={orientation}",
    ]
    lines += ["NumberOfChannels=3", "DataPoints=1000", "SamplingInterval=4000"]
    lines += ["[Binary Infos]", "BinaryFormat=IEEE_FLOAT_32", "[Channel Infos]"]
    lines += [f"Ch{number}={name},,0.5,µV" for number, name in enumerate(NAMES, 1)]
    stored = NOISE.T if orientation == "MULTIPLEXED" else NOISE
    saved(folder / "run.eeg", (2 * stored).astype("<f4").tobytes())
    saved(folder / "run.vmrk", "[Marker Infos]\n" + "".join(f"Mk{n}={m}\n" for n, m in enumerate(markers, 1)))
    return saved(folder / "run.vhdr", "\n".join(lines))


def eeglab(path, apart):
    events = np.array(
        [(769.0, 251.0, 500.0), ("boundary", 800.5, 40.0)],
        [("type", object), ("latency", object), ("duration", object)],
    )
    if apart:
        saved(path.with_suffix(".fdt"), NOISE.T.astype("<f4").tobytes())
    table = {"nbchan": 3, "pnts": 1000, "trials": 1, "srate": float(SFREQ), "xmin": 0.0, "event": events}
    table["chanlocs"] = np.array([(name,) for name in NAMES], [("labels", object)])
    savemat(path, {"EEG": table | {"data": path.with_suffix(".fdt").name if apart else NOISE}})
    return path


def bci2000(path):
    """Version 1.1 with floats, an offset of 10, and TargetCode 2 for the second and third seconds."""
    rest = (
        "[ State Vector Definition ]\r\nRunning 1 0 0 0\r\nTargetCode 8 0 0 3\r\n[ Parameter Definition ]\r\n"
        "Source int SamplingRate= 250Hz 256 1 % // rate\r\nSource list ChannelNames= 3 C3 Cz C4 // names\r\n"
        "Source floatlist SourceChGain= 3 0.5 0.5muV 0.0005mV 1 % %\r\n"
        "Source floatlist SourceChOffset= { a b c } 10 10 10\r\n\r\n"
    )
    first = "BCI2000V= 1.1 HeaderLen= {:5} SourceCh= 3 StatevectorLen= 2 DataFormat= float32\r\n"
    frames = np.zeros(1000, [("signal", "<f4", 3), ("state", "<u2")])
    frames["signal"], frames["state"] = 2 * NOISE.T + 10, 1
    frames["state"][250:750] += 2 << 3
    return saved(path, (first.format(len(first.format(0) + rest)) + rest).encode() + frames.tobytes())


def labchart_block(data, unit="µV", interval="0.004 s", comments=None, timed=True):
    header = f"Interval=\t{interval}\nChannelTitle=\tC3\tCz\tC4\nRange=" + f"\t500.0 {unit}" * 3 + "\n"
    return header + "".join(
        "\t".join([f"{row / SFREQ:g}"] * timed + [f"{v:g}" for v in values] + [(comments or {}).get(row, "")])
        + "\n"
        for row, values in enumerate(data.T)
    )


def labchart_mat(path, **changes):
    """Two blocks of 500 samples, the second in mV and with a comment."""
    starts = 1 + 500 * np.arange(6).reshape(2, 3).T
    table = {
        "data": np.r_[NOISE[:, :500].ravel(), NOISE[:, 500:].ravel() / 1000],
        "datastart": starts,
        "dataend": starts + 499,
        "samplerate": np.full((3, 2), SFREQ),
        "titles": list(NAMES),
        "unittext": ["uV", "mV"],
        "unittextmap": [[1, 2]] * 3,
        "tickrate": [[1000], [1000]],
        "com": [[-1, 2, 400, 1, 2]],
        "comtext": ["start", "left"],
    }
    savemat(path, table | changes, format="4")
    return path


def xdf_chunk(tag, content):
    return struct.pack("<BIH", 4, len(content) + 2, tag) + content


XDF_BOUNDARY = xdf_chunk(5, bytes.fromhex("43a546dccbf5410fb30ed5467383cbe4"))


def xdf_stream(number, name, kind, stamps, values, sfreq=0, names=(), unit="microvolts", offsets=()):
    """The chunks of a stream of samples × channels, or of texts. `offsets` are (time, offset) pairs."""
    text, key = isinstance(values, list), struct.pack("<I", number)
    channels = "".join(f"<channel><label>{label}</label><unit>{unit}</unit></channel>" for label in names)
    header = (
        f"<info><name>{name}</name><type>{kind}</type><nominal_srate>{sfreq}</nominal_srate>"
        f"<channel_count>{1 if text else values.shape[1]}</channel_count>"
        f"<channel_format>{'string' if text else 'float32'}</channel_format>"
        f"<desc><channels>{channels}</channels></desc></info>"
    )
    samples = [
        struct.pack("<Bd", 8, stamp)
        + (bytes([1, len(v)]) + v.encode() if text else v.astype("<f4").tobytes())
        for stamp, v in zip(stamps, values, strict=True)
    ]
    parts = (samples[start : start + 250] for start in range(0, len(samples), 250))
    return (
        xdf_chunk(2, key + header.encode())
        + b"".join(xdf_chunk(4, key + struct.pack("<dd", *pair)) for pair in offsets)
        + b"".join(XDF_BOUNDARY + xdf_chunk(3, key + bytes([1, len(p)]) + b"".join(p)) for p in parts)
    )


def xdf(path, *streams):
    return saved(path, b"XDF:" + b"".join(streams) + xdf_chunk(6, b"\x01\0\0\0<info/>"))


def grecorder(path, data=NOISE):
    """Two triggers, one of them named, which each rise and fall."""
    channels = "".join(
        f"<ChannelProperties><ChannelName>{n}</ChannelName></ChannelProperties>" for n in NAMES
    )
    rest = f"<SamplingFrequency>{SFREQ}</SamplingFrequency><ChannelProperties>{channels}</ChannelProperties>"
    with h5py.File(path, "w") as file:
        file["RawData/Samples"] = data.T.astype("f4")
        file["RawData/AcquisitionTaskDescription"] = [f"<Task>{rest}</Task>".encode()]
        file["AsynchronData/AsynchronSignalTypes"] = [b"<All><One><ID>8</ID><Name>left</Name></One></All>"]
        for name, values in (("Time", (10, 20, 30, 40)), ("TypeID", (8, 8, 9, 9)), ("Value", (1, 0, 1, 0))):
            file[f"AsynchronData/{name}"] = np.array(values)[:, np.newaxis]
    return path
