"""Results as typed views of the JSON that `rel` prints."""

from __future__ import annotations

import copy
import json
from collections.abc import Callable
from datetime import datetime, timedelta, timezone
from functools import cached_property
from typing import TYPE_CHECKING, Any, Generic, TypeVar, overload

from . import _native

if TYPE_CHECKING:
    from typing_extensions import Self

T = TypeVar("T")


class Record:
    """A result. It pickles, and equals another that says the same."""

    _SHOWN = ""  # The fields that `repr` gives.

    def __init__(self, given: str | dict[str, Any]) -> None:
        self._given = given

    @cached_property
    def _data(self) -> dict[str, Any]:
        return json.loads(self._given) if isinstance(self._given, str) else self._given

    def to_dict(self) -> dict[str, Any]:
        """The JSON that the command prints, as plain data."""
        return json.loads(self._given) if isinstance(self._given, str) else copy.deepcopy(self._given)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Record) and type(other) is type(self) and other.to_dict() == self.to_dict()

    def __repr__(self) -> str:
        fields = ", ".join(f"{name}={getattr(self, name)!r}" for name in self._SHOWN.split())
        return f"{type(self).__name__}({fields})"


class Field(Generic[T]):
    """A field of a record, which is converted when it is first read."""

    def __init__(self, convert: Callable[[Any], T], doc: str, key: str | None = None) -> None:
        self._convert, self._key, self.__doc__ = convert, key, doc

    def __set_name__(self, owner: type[Record], name: str) -> None:
        self._name = name

    @overload
    def __get__(self, record: None, owner: type[Record]) -> Self: ...
    @overload
    def __get__(self, record: Record, owner: type[Record]) -> T: ...
    def __get__(self, record: Record | None, owner: type[Record]) -> Self | T:
        if record is None:
            return self
        value = record.__dict__[self._name] = self._convert(record._data.get(self._key or self._name.rstrip("_")))
        return value


def maybe(convert: Callable[[Any], T]) -> Callable[[Any], T | None]:
    return lambda value: None if value is None else convert(value)


def many(convert: Callable[[Any], T]) -> Callable[[Any], list[T]]:
    return lambda values: [convert(value) for value in values or ()]


def keyed(convert: Callable[[Any], T]) -> Callable[[Any], dict[str, T]]:
    return lambda values: {key: convert(value) for key, value in (values or {}).items()}


def plain(value: dict[str, Any]) -> dict[str, Any]:
    return copy.deepcopy(value)


def named(source: str | None, policy: str | None) -> dict[str, str]:
    """The fields with which a line of a batch begins."""
    return {key: name for key, name in (("source", source), ("policy", policy)) if name is not None}


def time(text: str) -> datetime:
    """In UTC. A time outside the years 1 to 9999 becomes the nearest that `datetime` has."""
    since = _native.microseconds_to(text)
    try:
        return datetime(1970, 1, 1, tzinfo=timezone.utc) + timedelta(microseconds=since)
    except OverflowError:
        return (datetime.max if since > 0 else datetime.min).replace(tzinfo=timezone.utc)


def length(text: str | None) -> timedelta:
    try:
        return timedelta(microseconds=_native.microseconds_in(text) if text else 0)
    except OverflowError:
        return timedelta.max
