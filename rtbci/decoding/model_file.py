"""The model file: safetensors with a JSON header. It holds data only, so loading one never runs code."""

import hashlib
import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
import safetensors
import safetensors.numpy

from rtbci.control.evidence import OperatingPoint
from rtbci.control.scanning import Scanning
from rtbci.decoding.estimator import Calibration
from rtbci.decoding.member import FittedMember, PlacedMember
from rtbci.decoding.model import Model, Verdict
from rtbci.decoding.origin import Origin
from rtbci.decoding.recipe import parse_recipe
from rtbci.decoding.soundness import check_model, check_types
from rtbci.dsp.montage import Montage
from rtbci.signals.errors import RtbciError
from rtbci.signals.files import check_writable, write_whole
from rtbci.signals.learning import Parameters
from rtbci.signals.settings import build

FORMAT = 2
MAX_BYTES = 500_000_000


def save_model(model: Model, path: str | Path) -> None:
    """Write a model to one file. If that fails, a file already there is left as it was."""
    check_destination(Path(path).expanduser())
    header, arrays = _flatten(model)
    if unsound := _not_finite(arrays):
        raise RtbciError(f"The model was not saved: {unsound}. Check the recordings, and train again.")
    metadata = {"rtbci": header, "sha256": _digest(header, arrays)}
    write_whole(Path(path).expanduser(), safetensors.numpy.save(arrays, metadata))


def check_destination(path: Path) -> None:
    """A model may replace another model, but a slip of the hand must not cost a recording."""
    check_writable(path)
    if path.is_file() and path.stat().st_size and not is_model(path):
        raise RtbciError(f"{path} exists and is no model, so it was left alone. Give another name.")


def is_model(path: Path) -> bool:
    """Whether a file is meant to be a model, sound or not."""
    if path.suffix.lower() == ".rtbci":
        return True
    try:
        with path.open("rb") as file:
            return b'"__metadata__"' in file.read(64)
    except OSError:
        return False


def load_model(path: str | Path) -> Model:
    """Read a model that `save_model` or `rtbci train` wrote."""
    path = Path(path).expanduser()
    if not path.is_file():
        raise RtbciError(f"There is no model at {path}. Make one with 'rtbci train FILE... -o {path}'.")
    if path.stat().st_size > MAX_BYTES:
        raise RtbciError(f"{path} is above the limit for a model, {MAX_BYTES:,} bytes, so it is none.")
    try:
        with safetensors.safe_open(path, framework="numpy") as file:
            metadata = file.metadata() or {}
            arrays = {name: file.get_tensor(name) for name in file.keys()}  # noqa: SIM118
        header = json.loads(metadata["rtbci"])
        if (version := header["format"]) > FORMAT:
            raise _Newer(
                f"The model {path} has format {version}; this rtbci reads up to {FORMAT}. Upgrade rtbci."
            )
        if metadata["sha256"] != _digest(metadata["rtbci"], arrays):
            raise ValueError("its checksum does not match")
        if header.get("arrays", _shapes(arrays)) != _shapes(arrays):
            raise ValueError("its arrays have other types or shapes than they were saved with")
        check_types(arrays)
        if unsound := _not_finite(arrays):
            raise ValueError(unsound)
        check_model(model := _assemble(header, arrays))
        return model
    except _Newer:
        raise
    except Exception as error:  # parts that do not fit together raise nearly every kind
        detail = " ".join(str(error).split())[:300].rstrip(".") or type(error).__name__
        raise RtbciError(
            f"{path} is damaged or no rtbci model ({detail}). Restore it from a copy, or train again."
        ) from error


class _Newer(RtbciError):
    """The file may well be sound."""


def _shapes(arrays: Parameters) -> dict[str, list[Any]]:
    """The checksum covers the header and the arrays' bytes, so the header says what those stand for."""
    return {name: [str(values.dtype), *values.shape] for name, values in sorted(arrays.items())}


def fingerprint(model: Model) -> str:
    """The checksum that the model's file carries, by which a recording says which model ran."""
    return _digest(*_flatten(model))


def _not_finite(arrays: Parameters) -> str:
    """Which parameter is no number; empty if all are. Only the usual distance may be without bound."""
    for name, values in arrays.items():
        if (np.isnan(values) if name == "calibration.usual_distance" else ~np.isfinite(values)).any():
            return f"its parameter {name} is not a finite number"
    return ""


def _flatten(model: Model) -> tuple[str, Parameters]:
    arrays = {f"calibration.{name}": value for name, value in asdict(model.calibration).items()}
    for index, member in enumerate(model.members):
        arrays[f"{index}.montage"] = member.placed.montage.matrix
        arrays[f"{index}.centre"] = member.centre
        if member.shift is not None:
            arrays[f"{index}.shift"] = member.shift
        arrays |= {f"{index}.features.{name}": value for name, value in member.features.items()}
        arrays |= {f"{index}.classifier.{name}": value for name, value in member.classifier.items()}
    arrays |= {f"record.{name}": value for name, value in model.record.items()}
    montages = [member.placed.montage for member in model.members]
    header = {
        "format": FORMAT,
        "name": model.recipe.name,
        "recipe": model.recipe.to_table(),
        "sfreq": model.sfreq,
        "channels": model.ch_names,
        "classes": model.classes,
        "montages": [{"inputs": montage.inputs, "outputs": montage.outputs} for montage in montages],
        "bridged": model.members[0].placed.bridged,
        "operating_point": asdict(model.operating_point),
        "scanning": model.scanning and asdict(model.scanning),
        "verdict": asdict(model.verdict),
        "figures": model.figures,
        "notes": model.notes,
        "trained_on": model.trained_on,
        "missing": model.missing,
        "origin": model.origin.to_table(),
    }
    stored = {name: np.array(value, order="C") for name, value in arrays.items()}
    return json.dumps(header | {"arrays": _shapes(stored)}), stored


def _assemble(header: dict[str, Any], arrays: Parameters) -> Model:
    def under(prefix: str) -> Parameters:
        return {name.removeprefix(prefix): value for name, value in arrays.items() if name.startswith(prefix)}

    recipe = parse_recipe(header["recipe"], header["name"])
    members, pairs = [], header.get("bridged")
    bridged = None if pairs is None else tuple((one, other) for one, other in pairs)
    for index, (settings, names) in enumerate(zip(recipe.members, header["montages"], strict=True)):
        montage = Montage(tuple(names["inputs"]), tuple(names["outputs"]), arrays[f"{index}.montage"])
        placed = PlacedMember(settings, montage, header["sfreq"], bridged)
        learnt = under(f"{index}.features."), under(f"{index}.classifier."), arrays[f"{index}.centre"]
        members.append(FittedMember(placed, *learnt, arrays.get(f"{index}.shift"), recipe.adaptation.align))
    verdict, tuned = header["verdict"], under("calibration.")
    scanning = header["scanning"] if header["format"] > 1 else None
    return Model(
        recipe=recipe,
        sfreq=header["sfreq"],
        ch_names=tuple(header["channels"]),
        classes=tuple(header["classes"]),
        members=tuple(members),
        calibration=Calibration(
            tuned["weights"], tuned["bias"], tuned["means"], tuned["usual_distance"].item()
        ),
        operating_point=build(OperatingPoint, header["operating_point"], "the model"),
        verdict=Verdict(verdict["level"], verdict["summary"], tuple(verdict["details"])),
        figures=header["figures"],
        notes=tuple(header["notes"]),
        trained_on=tuple(header["trained_on"]),
        origin=Origin.from_table(header["origin"]) if "origin" in header else Origin(),
        missing=tuple(header.get("missing", ())),
        record=under("record."),
        scanning=scanning and build(Scanning, scanning, "the model"),
    )


def _digest(header: str, arrays: Parameters) -> str:
    digest = hashlib.sha256(header.encode())
    for name in sorted(arrays):
        digest.update(name.encode() + arrays[name].tobytes())
    return digest.hexdigest()
