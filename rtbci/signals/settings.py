"""Turn what users type, in TOML or after a source or output, into checked dataclasses."""

import dataclasses
import importlib
import math
import re
import types
import typing
from collections.abc import Mapping
from typing import Any, Literal, TypeVar

from rtbci.signals.errors import RtbciError, unknown

T = TypeVar("T")

# A value ends at a comma, unless it is a path: Windows has folders such as `Users\Doe, Jane`.
_TRAILING_OPTION = re.compile(
    r",\s*([A-Za-z_][\w-]*)\s*=([^,]*|[^,\\/]*[\\/][^,]*(?:,[^,=]*)*,[^,=\\/.]*[\\/.][^,=]*)$"
)
_NOUNS = {bool: "true or false", int: "a whole number", float: "a number", str: "text"}
_TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


def split_address(address: str) -> tuple[str, str, dict[str, str]]:
    """Split `kind:target,key=value,key=value` into its kind, target and options."""
    options: dict[str, str] = {}
    while match := _TRAILING_OPTION.search(address):
        options.setdefault(match[1].lower().replace("-", "_"), _unquoted(match[2].strip()))
        address = address[: match.start()]
    kind, _, target = address.strip().partition(":")
    return kind.lower(), _unquoted(target), options


def _unquoted(text: str) -> str:
    """Windows copies a path with quotes around it."""
    return found[1] if (found := re.fullmatch(r'\s*"([^"]*[\\/][^"]*)"\s*', text)) else text


def look_up(table: Mapping[str, str], kind: object, what: str) -> Any:
    """Import what `table` lists for `kind` as `module:name`, so that unused parts are never loaded."""
    if not isinstance(kind, str) or kind.lower() not in table:
        raise unknown(what, kind, table)
    module, _, name = table[kind.lower()].partition(":")
    return getattr(importlib.import_module(module), name)


def build(cls: type[T], values: Mapping[str, Any], where: str) -> T:
    """Make the dataclass `cls` from a table, refusing unknown keys and values of the wrong type.

    `where` names the table in messages. A `__post_init__` can check ranges with `require`.
    """
    fields = {field.name: field for field in dataclasses.fields(cls)}  # type: ignore[arg-type]
    hints = typing.get_type_hints(cls)
    try:
        for key in values:
            if key not in fields:
                raise unknown("key", key, fields)
        for name, field in fields.items():
            if name not in values and field.default is field.default_factory is dataclasses.MISSING:
                raise RtbciError(f"The key {name!r} is required.")
        return cls(**{key: _convert(value, hints[key], key) for key, value in values.items()})
    except RtbciError as error:
        raise RtbciError(f"In {where}: {error}") from None


def require(holds: bool, key: str, expected: str, value: object) -> None:
    """Refuse a setting that is out of range."""
    if not holds:
        raise RtbciError(f"Expected {key} to be {expected}, got {value!r}.")


def _convert(value: Any, hint: Any, key: str) -> Any:
    origin, parts = typing.get_origin(hint), typing.get_args(hint)
    if hint is Any:
        return value
    if origin in (types.UnionType, typing.Union):
        return _convert_either(value, parts, key)
    if origin is Literal:
        word = value.strip().lower() if isinstance(value, str) else value
        if word not in parts:
            raise unknown(key, value, map(str, parts))
        return word
    if origin is tuple:
        # After a source or output, commas separate options, so lists are written with + or spaces.
        items = re.split(r"[+,\s]+", value.strip()) if isinstance(value, str) else value
        require(isinstance(items, list | tuple), key, "a list", value)
        kinds = [parts[0]] * len(items) if parts[-1] is Ellipsis else parts
        require(len(items) == len(kinds), key, f"a list of {len(kinds)}", value)
        return tuple(_convert(item, kind, key) for item, kind in zip(items, kinds, strict=True))
    if origin is dict or dataclasses.is_dataclass(hint):
        require(isinstance(value, dict), key, "a table", value)
        if origin is dict:
            return {name: _convert(item, parts[1], f"{key}.{name}") for name, item in value.items()}
        return build(typing.cast(type, hint), value, f"[{key}]")
    converted = _convert_scalar(value, hint)
    require(converted is not None, key, _NOUNS[hint], value)
    return converted


def _convert_either(value: Any, hints: tuple[Any, ...], key: str) -> Any:
    if value is None and type(None) in hints:
        return None
    errors = []
    for hint in hints:
        if hint is not type(None):
            try:
                return _convert(value, hint, key)
            except RtbciError as error:
                errors.append(error)
    raise errors[-1]


def _convert_scalar(value: Any, kind: type) -> Any:
    if kind is bool:
        return _TRUTH.get(str(value).strip().lower())
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        return None
    if kind is str:
        return str(value)
    try:
        number = float(value)
    except (ValueError, OverflowError):
        return None
    return kind(number) if math.isfinite(number) and (kind is float or number.is_integer()) else None
