"""One licence."""

from __future__ import annotations

import builtins
import json
import operator
from collections.abc import Callable, Iterable, Mapping
from typing import Any, Literal, TypeAlias

from . import _native
from ._common import Message
from ._description import Description, Linted
from ._engines import Compilation
from ._inputs import AnyPath, Content, Options, Time, Uses, content_of, history_of, maybe_history, named_bytes, path_of
from ._intersection import Intersection
from ._translation import Comparison, Translation

Allow: TypeAlias = Literal["narrower", "wider"] | None
Recipe: TypeAlias = tuple[Callable[..., "Licence"], tuple[Any, ...]]


class Licence:
    """A licence in any language. It never changes, threads may share it, and it pickles.

    `read` and `parse` make one. They take the command's reading flags as keywords, such as `zone="Europe/Athens"`,
    `media_type="video/mp4"` or `profile=Path("profile.ttl")`, with `language` for `--from`.

    A flag without a value takes a Boolean, and one that names a file takes its path or its bytes. A time may be a
    `datetime`, and a zone a `tzinfo`. Give a list for a flag that would be repeated, and a mapping for `NAME=VALUE` or
    `URL=FILE`, as in `context_file={"https://example.org/c": "c.jsonld"}`.
    """

    _held: _native.Licence
    _options: Options
    _recipe: Recipe

    def __init__(self) -> None:
        raise TypeError("a licence is made by `Licence.read(path)` or `Licence.parse(text)`")

    @staticmethod
    def read(path: AnyPath, **options: object) -> Licence:
        """Reads a file in any language, syntax and encoding. Raises `InputError`, or `OSError` for the file."""
        return _parsed(*_file(path), Options.of(options))

    @staticmethod
    def parse(content: Content, *, name: str = "input", **options: object) -> Licence:
        """Reads text, the bytes of a file, or parsed JSON. `name` stands for it in messages."""
        return _parsed(name, content_of(content), Options.of(options))

    @staticmethod
    def read_all(path: AnyPath, **options: object) -> list[Licence]:
        """Reads every policy of a file that holds several, such as a catalogue, each among the others."""
        return _all(*_file(path), Options.of(options))

    @staticmethod
    def parse_all(content: Content, *, name: str = "input", **options: object) -> list[Licence]:
        """The same as `read_all`, for what `parse` takes."""
        return _all(name, content_of(content), Options.of(options))

    @property
    def policy(self) -> str | None:
        """If it is one of several in its file, the value of `policy=` that picks it."""
        return self._held.policy

    @property
    def name(self) -> str:
        """The name under which it was read."""
        return self._held.name

    @property
    def language(self) -> str:
        """`oma`, `odrl` or `xrml`."""
        return self._held.language

    @property
    def syntax(self) -> str:
        """The syntax and version that were found, in a few words."""
        return self._held.syntax

    @property
    def bytes(self) -> builtins.bytes:
        """The bytes that it was read from."""
        return self._held.content()

    @property
    def fingerprint(self) -> str:
        """An IRI that tells it from all other licences, whatever its layout or syntax."""
        return self._held.fingerprint()

    @property
    def warnings(self) -> list[Message]:
        """What is doubtful in it, or was not understood."""
        return [Message(message) for message in json.loads(self._held.warnings())]

    @property
    def unread(self) -> list[Message]:
        """The statements in it that are not read, and so limit nothing."""
        return [Message(message) for message in json.loads(self._held.unread())]

    def translate(
        self,
        to: str,
        *,
        syntax: str | None = None,
        allow: Allow = None,
        portable: bool = False,
        proof: bool = False,
        explain: bool = False,
    ) -> Translation:
        """Writes it in the language `to`, reads that again, and proves that it means the same.

        Raises `Refusal` if that cannot be proved, unless `allow` lets the result err to one side. `portable` forbids
        terms outside the target's standard vocabulary. `proof` and `explain` add the certificate, and the same in
        words.
        """
        target = _native.Target(to, syntax, allow, portable, proof, explain)
        return Translation(self.name, self.policy, self._held.translate(target))

    def compare(self, other: Licence, *, proof: bool = False, explain: bool = False) -> Comparison:
        """Says what `other` is relative to this licence, over all histories, with a witness for each difference."""
        return Comparison(*self._held.compare(held(other), proof, explain))

    def intersect(
        self,
        other: Licence,
        to: str | None = None,
        *,
        syntax: str | None = None,
        allow: Literal["narrower"] | None = None,
        portable: bool = False,
    ) -> Intersection:
        """Finds what this licence and another both allow, such as an offer and a request.

        With `to`, an overlap is also written as a licence, and proved as `translate` does, or `Refusal` is raised.
        """
        if allow not in (None, "narrower") or (to is None and (syntax or allow or portable)):
            raise ValueError("`syntax`, `portable` and `allow` need `to`, and `allow` can only be `narrower`")
        target = None if to is None else _native.Target(to, syntax, allow, portable, False, False)
        return Intersection(self._held.intersect(held(other), target))

    def compile(self, to: str, *, allow: Literal["narrower"] | None = None, json_schema: bool = False) -> Compilation:
        """Writes it as a policy in `rego` or `cedar`. Nothing reads that back, so it is compiled and not proved.

        Raises `Refusal` where the engine cannot decide as the licence does, unless `allow` lets it deny there.
        `json_schema` gives Cedar's schema in JSON.
        """
        return Compilation(self._held.compile(to, allow, json_schema))

    def show(self, *, at: Time | None = None, history: Uses | None = None, explain: bool = False) -> Description:
        """Says what it is and grants and, given a time or a history, how each right stands then."""
        return Description(self._held.show(self._options.reader, at, maybe_history(history), explain))

    def lint(self) -> Linted:
        """Finds likely mistakes: dead and redundant rules, conflicts, unknown or misspelt terms."""
        return Linted(self.name, self._held.lint())

    def among(self, relatives: Iterable[Licence]) -> Licence:
        """The licence with the meaning that it has among these others, such as its parents and issuers."""
        others = list(relatives)
        return _made(self._held.among([held(other) for other in others]), self._options, Licence.among, self, others)

    def after(self, history: Uses) -> Licence:
        """What is left of it after these uses. Those that were not allowed are among the result's `warnings`."""
        return _after(self, history_of(history))

    def rename(self, names: Mapping[str, str] | AnyPath) -> Licence:
        """The same licence about other assets and parties, by a map of old names to new ones or its file."""
        content = json.dumps(dict(names)).encode() if isinstance(names, Mapping) else names
        return _renamed(self, named_bytes(content, "names"))

    def __reduce__(self) -> Recipe:
        return self._recipe

    def __repr__(self) -> str:
        return f"<Licence {self.name!r}, {self.language}>"


def held(licence: Licence) -> _native.Licence:
    if not isinstance(licence, Licence):
        raise TypeError(f"expected a `Licence`, not `{type(licence).__name__}`; `Licence.read` and `parse` make one")
    return licence._held


def listed(licences: Licence | Iterable[Licence]) -> list[Licence]:
    return list(licences) if isinstance(licences, Iterable) else [licences]


def _file(path: AnyPath) -> tuple[str, bytes]:
    return named_bytes(path_of(path), "")


def _made(native: _native.Licence, options: Options, make: Callable[..., Licence], *arguments: object) -> Licence:
    """A licence that pickles as the call that made it."""
    licence = object.__new__(Licence)
    licence._held, licence._options, licence._recipe = native, options, (make, arguments)
    return licence


def _parsed(name: str, content: str | bytes, options: Options) -> Licence:
    return _made(options.reader.licence(name, content), options, _parsed, name, content, options)


def _all(name: str, content: str | bytes, options: Options) -> list[Licence]:
    return _Several(options.reader.catalogue(name, content), options, _all, name, content).licences


def picked(path: AnyPath, options: Options) -> list[Licence]:
    """The licences that the options pick from a file, or else its only one."""
    return _picked(*_file(path), options)


def _picked(name: str, content: bytes, options: Options) -> list[Licence]:
    return _Several(options.reader.picked(name, content), options, _picked, name, content).licences


class _Several:
    """The licences of one input. Each pickles as its place among them, so that the input is read once for all."""

    def __init__(
        self, natives: list[_native.Licence], options: Options, read: Callable[..., list[Licence]], *given: object
    ) -> None:
        self._recipe = read, (*given, options)
        self.licences = [_made(native, options, operator.getitem, self, at) for at, native in enumerate(natives)]

    def __getitem__(self, position: int) -> Licence:
        return self.licences[position]

    def __reduce__(self) -> tuple[Any, ...]:
        return self._recipe


def _after(licence: Licence, history: tuple[str, bytes]) -> Licence:
    return _made(licence._held.after(licence._options.reader, history), licence._options, _after, licence, history)


def _renamed(licence: Licence, names: tuple[str, bytes]) -> Licence:
    return _made(licence._held.rename(names), licence._options, _renamed, licence, names)
