"""The sources that a user could open, each as an address with a description."""

from dataclasses import dataclass
from typing import Any

from rtbci.signals import lsl
from rtbci.signals.errors import RtbciError
from rtbci.signals.settings import build
from rtbci.sources.lsl import LslSettings
from rtbci.sources.lsl_description import PUBLISHED_ID, read_header
from rtbci.sources.lsl_search import is_sampled, list_streams, text
from rtbci.sources.profiles import fitting_profile, shipped_profiles
from rtbci.sources.wiring import Incomplete, wire

_ANSWER = 1.0


@dataclass(frozen=True)
class Offer:
    address: str
    description: str
    """One line of plain text."""
    needs: tuple[str, ...] = ()
    """Settings that the user must add to the address as `,key=value`."""


def lsl_offers() -> list[Offer]:
    """The LSL streams in reach that could be EEG."""
    return offers_among(list_streams())


def offers_among(streams: list[Any]) -> list[Offer]:
    """An offer for each sampled stream, through the profile that fits it if one does."""
    sampled = [s for s in streams if is_sampled(s) and not text(s.source_id).startswith(lsl.OUTPUT_ID)]
    names = [text(stream.name) for stream in sampled]
    return [_offer(stream, names.count(name) > 1) for stream, name in zip(sampled, names, strict=True)]


def profile_offers() -> list[Offer]:
    return [Offer(profile.name, profile.description, profile.needs) for profile in shipped_profiles()]


def board_offers() -> list[Offer]:
    """BrainFlow's boards with EEG. Most also need their connection, such as `serial_port`."""
    from rtbci.sources.brainflow import eeg_boards

    return [
        Offer(
            f"brainflow:{name}",
            f"BrainFlow's {rows['name']}, {len(rows['eeg_channels'])} channels at {rows['sampling_rate']} Hz",
            () if rows.get("eeg_names") else ("channels",),
        )
        for name, rows in eeg_boards().items()
    ]


def _offer(stream: Any, has_namesake: bool) -> Offer:
    source_id = text(stream.source_id)
    profile = None if source_id.startswith(PUBLISHED_ID) else fitting_profile(stream)
    address = f"{profile.name if profile else 'lsl'}:{text(stream.name)}"
    address += f",source_id={source_id}" if has_namesake and source_id else ""
    description = (
        f"{text(stream.type) or 'No type'}, {stream.channel_count()} channels at "
        f"{stream.nominal_srate():g} Hz, on {text(stream.hostname)}"
    )
    description += f"; looks like {profile.description}" if profile else ""
    needs = profile.needs if profile else ()
    settings = build(LslSettings, profile.settings if profile else {}, address)
    pylsl = lsl.library()
    try:
        details = pylsl.StreamInlet(stream, max_buflen=1, recover=False).info(_ANSWER)
        wire(read_header(details, settings.scale_field), settings)
    except (pylsl.util.TimeoutError, pylsl.util.LostError):
        description += "; does not answer"
    except Incomplete as error:
        needs += error.needs
    except RtbciError as error:
        description += f"; {error}"
    return Offer(address, description, tuple(dict.fromkeys(needs)))
