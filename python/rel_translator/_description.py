"""The results of `show` and `lint`."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from ._common import History, Message, Noted
from ._records import Field, Record, keyed, many, maybe, named, plain, time


class Allowance(Record):
    """How far a right may draw on a meter."""

    _SHOWN = "meter limit left"

    meter = Field(int, "The meter's position in the description's `meters`, from 0.")
    limit = Field(str, "The limit, in words.")
    left = Field(maybe(str), "What is left, in words, if a time was given.")


class Scope(Record):
    """What a right covers."""

    _SHOWN = "rule actions assets"

    rule = Field(str, "What the licence calls the rule from which it comes.")
    actions = Field(maybe(many(str)), "What may be done. With no list, anything.")
    assets = Field(maybe(many(str)), "To what. With no list, to anything.")
    parties = Field(maybe(many(str)), "By whom. With no list, by anyone.")
    from_ = Field(maybe(time), "The first instant at which a use may start.")
    conditions = Field(many(str), "What else must hold, in words.")
    standing = Field(maybe(str), "`available`, `not_now`, `ended` or `used_up`, if a time was given.")


class Right(Scope):
    """One way in which a licence pays for uses, with prohibitions and duties folded in."""

    line = Field(maybe(int), "The line of its rule.")
    until = Field(maybe(time), "The last instant at which a use may start.")
    allowances = Field(many(Allowance), "The limits on its meters. A use draws on all of them.")


class Meter(Record):
    """A piece of state. All the actions and assets of all its rights share it."""

    _SHOWN = "kind rights"

    kind = Field(str, "`count`, `timed_count`, `span` or `budget`.")
    rights = Field(many(int), "The positions in the description's `rights` of those that draw on it, from 0.")


class Description(Noted):
    """What a licence is and what it grants."""

    _SHOWN = "language syntax rights"

    language = Field(str, "Its language.")
    syntax = Field(str, "The syntax and version that were found.")
    id = Field(maybe(str), "The identifier that it gives itself.")
    title = Field(maybe(str), "Its title.")
    issuer = Field(maybe(str), "Who grants it.")
    media_types = Field(keyed(str), "The media types of its assets, where they are known.")
    void = Field(maybe(Message), "Why it is void, if it is.")
    at = Field(maybe(time), "The time for which it is described, if one was given.")
    rights = Field(many(Right), "The permission set. A use is charged to one of these.")
    meters = Field(many(Meter), "The state that uses draw on.")
    obligations = Field(many(str), "What must be done regardless of any use.")
    explanation = Field(maybe(plain), "Its signature and its usage sentence, if `explain=True` asked for them.")


class Finding(Message):
    """A likely mistake."""

    _SHOWN = "code message line"

    code = Field(str, "Its kind, such as `redundant-rule`.")
    witness = Field(maybe(History), "A history that shows it, where one exists.")
    policy = Field(maybe(str), "Which policy it is about, if its input holds several.")


class Linted(Record):
    """The likely mistakes in a licence. It iterates over them and, like a list, is true if there are any."""

    _SHOWN = "source verdict findings"

    source: str | None
    """The name of the input, unless several were linted together."""
    verdict = Field(str, "`clean` or `flagged`.")
    findings = Field(many(Finding), "In the order of the text.")

    def __init__(self, source: str | None, given: str) -> None:
        super().__init__(given)
        self.source = source

    def to_dict(self) -> dict[str, Any]:
        """The line that `rel lint --jsonl` prints, as plain data."""
        return {**named(self.source, None), **super().to_dict()}

    def __iter__(self) -> Iterator[Finding]:
        return iter(self.findings)

    def __len__(self) -> int:
        return len(self.findings)
