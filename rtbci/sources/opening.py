"""Open a source by its address."""

import re
from collections.abc import Sequence
from pathlib import Path

from rtbci.signals.bundled import bundled
from rtbci.signals.channels import is_known
from rtbci.signals.commands import COMMANDS
from rtbci.signals.errors import RtbciError, unknown
from rtbci.signals.settings import look_up, split_address
from rtbci.sources.base import Source
from rtbci.sources.kinds import SOURCES
from rtbci.sources.profiles import Profile, load_profile, shipped_profile

_KEY = r"\s*[A-Za-z_][\w-]*\s*="
_LIST = re.compile(
    r",\s*(?:channels|eeg|keep|labels)\s*=(?![^,]*[\\/].*\.toml)"
    rf"[^,]*(?:,(?:[^,=]+|[^,=]+=\s*(?:{'|'.join(COMMANDS)})\s*)(?=,|$))+",
    re.IGNORECASE,
)
_PROFILE_FILE = re.compile(r'"?(.+?\.toml)"?(?=$|[:,])', re.IGNORECASE)


def open_source(address: str, keep: Sequence[str] = ()) -> Source:
    """Open `KIND:TARGET`, `PROFILE[:TARGET]` or `FILE.toml[:TARGET]`, each with any `,key=value` settings.

    `keep` are a model's channels. Those that would be left out as no EEG are delivered all the same.
    """
    profile = resolve(address)
    profile.check_complete()
    kind, _, target = profile.source.partition(":")
    extra = [name for name in keep if not is_known(name)]
    settings = {"keep": extra, **profile.settings} if extra and kind != "sim" else profile.settings
    source: Source = look_up(SOURCES, kind, "source")(target, settings)
    return source


def resolve(address: str) -> Profile:
    """The source, target and settings that an address stands for."""
    # Commas separate settings, but lists get typed with them too.
    address = _LIST.sub(lambda found: "," + found[0][1:].replace(",", "+"), address.strip().rstrip(","))
    kind, target, options = split_address(address)
    profile = Profile(kind, kind) if kind in SOURCES else shipped_profile(kind)
    if profile is None and (file := _PROFILE_FILE.match(address)):
        profile = load_profile(Path(file[1]).expanduser())
        kind, target, options = split_address(address[file.end() :])
    if kind not in ("file", "person") and re.search(f",{_KEY}", kind + target):
        raise RtbciError(
            f"Expected ',key=value' after each comma in {address!r}. Join a list with +, and write numbers "
            "as 10000 or 0.5."
        )
    if profile is None:
        error = unknown("source", kind, [*SOURCES, *bundled("hardware")])
        advice = f" To play a recording, give 'file:{address}'." if re.search(r"\.\w+(,|$)", address) else ""
        raise RtbciError(f"{error}{advice}")
    return profile.refine(target, options)
