"""Finding the samples, rate, names and events among variables, by what people and toolboxes call them."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from rtbci.recordings.contents import Contents, FileChannel, damaged, no_rate
from rtbci.recordings.formats.arrays.trials import join_runs, join_trials
from rtbci.recordings.formats.text.columns import describe
from rtbci.recordings.formats.text.table import Column
from rtbci.recordings.hints import Hints
from rtbci.recordings.interpreting import timing
from rtbci.signals.errors import RtbciError, listing
from rtbci.signals.markers import code_label
from rtbci.signals.recording import Event
from rtbci.signals.stream import MAX_CHANNELS, Array

# Names in lower case and without underscores. The first alternative that is there is taken.
_RATE = ("s?rate", "sfreq", "fs", "fsample", "samp(le|ling)?(rate|freq(uency)?)", "sr", "freq(uency)?")
_NAMES = (
    "ch(an(nel)?)?s?(names?|labels?)",
    "clab",
    "chann?(el)?s",
    "electrodes?(names)?",
    "labels?",
    "names",
)
_CLOCK = ("sampletime", "time(stamp)?s?", "t")
_CLASSES = (
    "y",
    "labels?",
    "class(es|label)?",
    "targets?",
    "trialinfo",
    "markers?",
    "trig(ger)?s?",
    "stim(uli)?",
)
_ONSETS = {"latency": 1, "pos": 1, "trial": 1, "samples?": 1, "onsets?": 0}
"""Places in samples, counted from 1 as MATLAB does; or, with 0, in seconds."""
_TYPES = ("type?", "value", "description", *_CLASSES)
_EVENT_TABLES = ("stims", "stimulations", "events?", "markers?", "triggers?")
_NO_SIGNAL = re.compile(r"ica\w+|times?|stims|events?")
_NUMBER = re.compile(r"/\d+/")
_DEEPEST = 4

Variables = dict[str, Any]
"""By their paths, such as `EEG/chanlocs/labels`."""


def contents_of_variables(path: Path, what: str, loaded: Mapping[str, Any], hints: Hints) -> Contents:
    # Damage turns samples into names, which no message should print.
    variables = {name: value for name, value in _flatten(loaded) if name.isprintable()}
    try:
        return _contents(path, what, variables, hints)
    except (ValueError, TypeError, LookupError, ArithmeticError) as error:
        raise damaged(path, what, f"its variables do not fit together ({error})") from error


def _contents(path: Path, what: str, variables: Variables, hints: Hints) -> Contents:
    signals = {name: parts for name, value in variables.items() if (parts := _as_signal(name, value))}
    if not signals:
        raise RtbciError(
            f"{path} holds {listing(variables, most=12)}, and no array of channels × samples. "
            "Save the signal as one, or as EDF."
        )
    sizes = {name: sum(part.size for part in parts) for name, parts in signals.items()}
    largest = max(sizes, key=sizes.__getitem__)
    # A list of structures holds a run in each.
    chosen = [name for name in signals if _NUMBER.sub("/", name) == _NUMBER.sub("/", largest)]
    rivals = [name for name in signals if name not in chosen and 4 * sizes[name] > sizes[largest]]
    runs = [
        _signal(path, what, signals[name], _belonging(name, variables, [*chosen, *rivals]), hints)
        for name in chosen
    ]
    notes = (f"The variable {listing(chosen, 3)} is read, and {listing(rivals)} left out.",) if rivals else ()
    return replace(runs[0] if len(runs) == 1 else join_runs(runs), notes=notes)


def _belonging(signal: str, variables: Variables, signals: Sequence[str]) -> Variables:
    """The variables without those of another signal. Beside `X_train`, `y_train` counts as `y`."""
    holders = {name.rpartition("/")[0] + "/" for name in signals}
    others = tuple(holder for holder in holders if not signal.startswith(holder))
    ending = "_" + signal.rpartition("_")[2]
    return {
        name.removesuffix(ending): value for name, value in variables.items() if not name.startswith(others)
    }


def _signal(path: Path, what: str, parts: list[Array], variables: Variables, hints: Hints) -> Contents:
    lists = [names for _, value in _named(variables, _NAMES) if (names := _as_texts(value))]
    counts = [len(names) for names in lists if len(set(names)) == len(names)]
    parts = _oriented(parts, [*counts, len(hints.channels or ())], _trial_counts(variables))
    names = next((one for one in lists if len(one) == len(set(one)) == len(parts[0])), [])
    data = parts[0] if len(parts) == 1 else np.hstack(parts)
    stamps = next(
        (v for _, value in _named(variables, _CLOCK) if (v := _as_vector(value, data.shape[1])) is not None),
        None,
    )
    stated = next(
        (v[0] for _, value in _named(variables, _RATE) if (v := _as_constant(value)) is not None), None
    )
    sfreq = stated or hints.sfreq or (None if stamps is None else timing.measured_rate(stamps, []))
    if not sfreq or not 0 < sfreq < np.inf:
        raise no_rate(path)
    # EEGLAB keeps every channel in µV.
    unit = "µV" if any(name.endswith("nbchan") for name in variables) else ""
    channels = [
        describe(Column(name, "", row), name, unit)
        for name, row in zip(names or [""] * len(data), data, strict=True)
    ]
    lengths = [part.shape[1] for part in parts]
    events = _listed_events(variables, float(sfreq), data.shape[1], stamps)
    if len(parts) > 1:
        classes = next(
            (c for _, v in _named(variables, _CLASSES) if len(c := _as_labels(v)) == len(parts)), None
        )
        contents = Contents.held(what, float(sfreq), channels, data, events=tuple(events))
        return join_trials(contents, lengths, None if events else classes, _cue(variables))
    for name, value in _named(variables, _CLASSES):
        if (codes := _as_vector(value, data.shape[1])) is not None:
            channels, data = [*channels, FileChannel(name, "", "label")], np.vstack([data, codes])
            break
    return Contents.held(what, float(sfreq), channels, data, events=tuple(events))


def _flatten(value: Any, name: str = "", depth: int = 0) -> Iterator[tuple[str, Any]]:
    if isinstance(value, list) and value and all(isinstance(item, dict) for item in value):
        value = {str(number): item for number, item in enumerate(value, 1)}
    if isinstance(value, Mapping) and depth < _DEEPEST:
        for key, item in value.items():
            yield from _flatten(item, f"{name}/{key}" if name else str(key), depth + 1)
    else:
        yield name, value


def _named(variables: Variables, patterns: Sequence[str], within: str | None = None) -> list[tuple[str, Any]]:
    """The variables that have one of these names, anywhere or `within` one structure."""
    return [
        (name, value)
        for pattern in patterns
        for name, value in variables.items()
        for holder, _, own in [name.rpartition("/")]
        if within in (None, holder) and re.fullmatch(pattern, own.lower().replace("_", ""))
    ]


def _as_numbers(value: Any) -> Array | None:
    try:
        array = np.asarray(value)
    except ValueError:  # a list of unlike things
        return None
    return array if array.dtype.kind in "fiub" and array.size else None


def _as_signal(name: str, value: Any) -> list[Array]:
    """One array, or one for each trial; none if this is something else."""
    arrays = [_as_numbers(item) for item in (value if isinstance(value, list) and value else [value])]
    if _NO_SIGNAL.fullmatch(name.rpartition("/")[2].lower()) or any(a is None for a in arrays):
        return []
    fewest = 2 if len(arrays) > 1 else 1
    return [a for a in arrays if a is not None and fewest <= a.ndim <= 3 and max(a.shape) > 16]


def _as_vector(value: Any, length: int) -> Array | None:
    array = _as_numbers(value)
    return array.ravel().astype(float) if array is not None and array.size == length in array.shape else None


def _as_constant(value: Any) -> Array | None:
    array = _as_numbers(value)
    return np.unique(array).astype(float) if array is not None and len(np.unique(array)) == 1 else None


def _as_labels(value: Any) -> list[str]:
    """Texts or numbers as labels; an empty one for what is neither."""
    items = value if isinstance(value, list) else np.atleast_1d(np.squeeze(value)).tolist()
    texts = (item.decode(errors="replace") if isinstance(item, bytes) else item for item in items)
    return [
        text.strip() if isinstance(text, str) else code_label(text) if _is_number(text) else ""
        for text in texts
    ]


def _is_number(item: Any) -> bool:
    return isinstance(item, int | float | np.number) and bool(np.isfinite(item))


def _as_texts(value: Any) -> list[str]:
    return [] if _as_numbers(value) is not None else [label for label in _as_labels(value) if label]


def _trial_counts(variables: Variables) -> list[int]:
    stated = [_as_constant(value) for _, value in _named(variables, ["n?trials"])]
    counts = [int(count[0]) for count in stated if count is not None]
    return [*counts, *(len(_as_labels(value)) for _, value in _named(variables, _CLASSES))]


def _oriented(parts: list[Array], n_channels: Sequence[int], n_trials: Sequence[int]) -> list[Array]:
    """Channels × samples for each trial. Samples are the longest axis; counts tell the other two apart."""
    first = np.atleast_2d(parts[0])
    axes = list(np.argsort(first.shape, kind="stable"))
    samples, channels = axes[-1], axes[0]
    if first.ndim == 3:
        by_trials = [axis for count in n_trials for axis in axes if first.shape[axis] == count]
        by_names = [axis for count in n_channels for axis in axes if first.shape[axis] == count]
        samples = next(axis for axis in reversed(axes) if axis not in (*by_names[:1], *by_trials[:1]))
        rest = [axis for axis in range(3) if axis != samples]
        # Python has trials × channels × samples, and MATLAB its trials last.
        usual = rest[0] if samples < 2 else rest[1]
        others = [axis for axis in rest if by_trials and axis != by_trials[0]]
        channels = next((axis for axis in (*by_names, *others) if axis in rest), usual)
        parts = list(first.transpose(3 - samples - channels, channels, samples))
    else:
        parts = [np.atleast_2d(part).transpose(channels, samples) for part in parts]
    if len(parts[0]) > 2 * MAX_CHANNELS:
        raise ValueError(f"an array of shape {first.shape} is no channels × samples")
    return parts


def _cue(variables: Variables) -> float:
    """Seconds from the start of a trial to its time 0."""
    for _, value in _named(variables, ("[xt]min", "time")):
        if (times := _as_numbers(value[0] if isinstance(value, list) and value else value)) is not None:
            return max(0.0, -float(times.min()))
    return 0.0


def _listed_events(variables: Variables, sfreq: float, n_samples: int, stamps: Array | None) -> list[Event]:
    """From a structure with places and types, as in EEGLAB, BioSig and BBCI, or else from a table."""
    for pattern, base in _ONSETS.items():
        for name, places in _named(variables, [pattern]):
            holder, onsets = name.rpartition("/")[0], _as_numbers(places)
            if onsets is None or onsets.ndim > 1 or onsets.size >= n_samples or "urevent" in holder:
                continue
            scale = 1 / sfreq if base else 1.0
            for _, types in _named(variables, _TYPES, holder):
                if len(labels := _as_labels(types)) == onsets.size:
                    found = (_as_labels(value) for _, value in _named(variables, ["dur(ation)?s?"], holder))
                    lengths = next((one for one in found if len(one) == len(labels)), [""] * len(labels))
                    return [
                        Event((place - base) * scale, max(0.0, float(length or 0)) * scale, label)
                        for place, length, label in zip(onsets.ravel().tolist(), lengths, labels, strict=True)
                        if label
                    ]
    for name, value in _named(variables, _EVENT_TABLES):
        table = _as_numbers(value)
        if table is not None and table.size < n_samples and np.atleast_2d(table).shape[1:] in ((2,), (3,)):
            return _tabled_events(name, np.atleast_2d(table).astype(float), sfreq, n_samples, stamps)
    return []


def _tabled_events(
    name: str, table: Array, sfreq: float, n_samples: int, stamps: Array | None
) -> list[Event]:
    """OpenViBE lists time, code and duration; MNE lists the sample, the code before, and the code."""
    times = table[:, 0]
    whole = not np.any(times % 1) and not name.lower().endswith("stims")
    if whole and table.shape[1] == 3 and not table[:, 1].any():
        return [Event(place / sfreq, 0.0, code_label(code)) for place, _, code in table.tolist()]
    if whole and times.max() > n_samples / sfreq:
        times = times / sfreq
    elif stamps is not None:
        times = timing.places_of(times, stamps, sfreq) / sfreq
    lengths = table[:, 2].clip(min=0) if table.shape[1] == 3 else np.zeros(len(table))
    rows = zip(times.tolist(), lengths.tolist(), table[:, 1].tolist(), strict=True)
    return [Event(time, length, code_label(code)) for time, length, code in rows]
