"""Python's ways of giving files, options and uses, as the native module takes them."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable, Iterator, Mapping
from datetime import date, datetime, timedelta, timezone, tzinfo
from typing import Any, Literal, Protocol, TypeAlias, TypedDict, runtime_checkable

from . import _native
from ._common import Use


@runtime_checkable
class Table(Protocol):
    """A DataFrame of pandas."""

    @property
    def columns(self) -> Any: ...

    def to_dict(self, orient: Literal["records"], /) -> Any: ...


AnyPath: TypeAlias = str | os.PathLike[str]
Time: TypeAlias = datetime | date | str | float
"""A time. A number is seconds from 1970."""
Uses: TypeAlias = AnyPath | bytes | Mapping[str, Any] | Iterable[Mapping[str, Any] | Use] | Table
"""A history: its path, the content of its file, or its uses."""
Content: TypeAlias = str | bytes | Mapping[str, Any]
"""A licence: its text, the bytes of its file, or parsed JSON."""
Given: TypeAlias = tuple[str, str, bytes | None]


class UseFields(TypedDict, total=False):
    """What a use may say besides its action and asset."""

    party: str | None
    at: Time | None
    lasts: timedelta | str | float | None
    times: int | None
    context: Mapping[str, object] | None
    fulfilled: str | Iterable[str] | None
    violated: str | Iterable[str] | None
    part_of: Mapping[str, str | Iterable[str] | None] | None


def path_of(path: AnyPath) -> str:
    if isinstance(path, bytes):
        raise TypeError("a path must be `str` or `Path`, not `bytes`; `parse` takes a file's content")
    return os.fsdecode(path)


def paths_of(paths: AnyPath | Iterable[AnyPath]) -> list[str]:
    return [path_of(path) for path in ([paths] if isinstance(paths, str | bytes | os.PathLike) else paths)]


def name_of(path: AnyPath) -> str:
    return os.fsencode(path).decode(errors="replace")


def named_bytes(given: AnyPath | bytes, unnamed: str, limit: int = _native.INPUT_BYTES) -> tuple[str, bytes]:
    """A name for messages, and the content up to one byte past the limit, at which readers refuse it."""
    if isinstance(given, bytes):
        return unnamed, given
    with open(path_of(given), "rb") as file:
        size = os.fstat(file.fileno()).st_size or limit
        return name_of(given), file.read(min(size, limit) + 1)


def content_of(content: Content) -> str | bytes:
    if isinstance(content, str):
        try:
            if not content.isascii():
                content.encode()
        except UnicodeEncodeError:
            # The reader says where the bytes are not Unicode.
            return content.encode(errors="surrogatepass")
        return content
    if isinstance(content, bytes | bytearray | memoryview):
        return bytes(content)
    if isinstance(content, Mapping):
        return json.dumps(dict(content), indent=2)
    hint = "; `read` takes a path" if isinstance(content, os.PathLike) else ""
    raise TypeError(f"a licence must be `str`, `bytes` or a mapping, not `{type(content).__name__}`{hint}")


def lines_of(uses: Iterable[Mapping[str, Any] | Use]) -> bytes:
    return _native.Reader.lines(use.to_dict() if isinstance(use, Use) else use for use in uses)


def history_of(history: Uses) -> tuple[str, bytes]:
    if isinstance(history, str | bytes | os.PathLike):
        return named_bytes(history, "history", _native.HISTORY_BYTES)
    if isinstance(history, Table):
        return history_of(history.to_dict("records"))
    return "history", lines_of([history] if isinstance(history, Mapping) else history) or b"[]"


def log_of(log: Uses) -> tuple[str, str | bytes]:
    """A name for messages, and the path of a file that can be read twice, or else the content."""
    if not isinstance(log, str | os.PathLike):
        return "log", history_of(log)[1]
    with open(path_of(log), "rb") as file:
        return name_of(log), path_of(log) if file.seekable() else file.read()


def maybe_history(history: Uses | None) -> tuple[str, bytes] | None:
    return None if history is None else history_of(history)


class Options:
    """Reading options, with the content of the files that they name, so that they pickle whole."""

    def __init__(self, given: list[Given]) -> None:
        self.given = given
        self.reader = _native.Reader(given)

    @classmethod
    def of(cls, options: Mapping[str, object]) -> Options:
        return cls([given for name, value in options.items() for given in _given(name, value)])

    def __reduce__(self) -> tuple[Any, ...]:
        return Options, (self.given,)


def _given(name: str, value: Any) -> Iterator[Given]:
    """One for each time that the flag would be repeated."""
    takes = _native.Reader.takes(name)
    if value is None:
        return
    if isinstance(value, Mapping) and takes != "file":
        for key, item in value.items():
            if takes == "text":
                yield name, f"{key}={_text(name, item)}", None
            else:
                yield name, key, named_bytes(item, name)[1]
    elif takes == "named file":
        raise TypeError(f"`{name}` must be a mapping to paths or bytes, not `{type(value).__name__}`")
    elif isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping):
        for item in value:
            yield from _given(name, item)
    elif takes == "file":
        yield name, *named_bytes(value, name)
    else:
        yield name, _text(name, value), None


def _text(name: str, value: object) -> str:
    if isinstance(value, timezone):
        return datetime(1970, 1, 1, tzinfo=value).isoformat().removeprefix("1970-01-01T00:00:00")
    return str(value) if isinstance(value, tzinfo) else _native.Reader.text(f"`{name}`", value) or ""
