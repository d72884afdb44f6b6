"""The parts that many results have: messages, uses and decisions."""

from __future__ import annotations

import enum
from collections.abc import Iterator
from typing import TYPE_CHECKING

from ._records import Field, Record, keyed, length, many, maybe, time

if TYPE_CHECKING:
    from typing_extensions import Self


class Decision(str, enum.Enum):
    """Whether a use may go ahead. It equals its word, and only `PERMIT` is true."""

    PERMIT = "permit"
    DENY = "deny"
    UNKNOWN = "unknown"

    def __new__(cls, value: str) -> Self:
        member = str.__new__(cls, value)
        member._value_ = value
        return member

    @property
    def permitted(self) -> bool:
        """Whether it is `PERMIT`."""
        return self is _PERMIT

    def __bool__(self) -> bool:
        return self is _PERMIT

    def __str__(self) -> str:
        return str.__str__(self)

    def __repr__(self) -> str:
        return repr(self.value)


_PERMIT = Decision.PERMIT


class Message(Record):
    """Something said about an input, with its place where it has one."""

    _SHOWN = "message file line column"

    message = Field(str, "What is the matter.")
    help = Field(maybe(str), "What would help.")
    file = Field(maybe(str), "The name under which the input was read.")
    line = Field(maybe(int), "The line, from 1.")
    column = Field(maybe(int), "The column, in characters from 1.")

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.file, self.line, self.column) if part is not None)
        return f"{place}: {self.message}" if self.file is not None else self.message


class Noted(Record):
    """A result that says what it leans on."""

    assumptions = Field(many(str), "The conventions that it leans on.")
    warnings = Field(many(Message), "What is doubtful in the input.")
    unread = Field(many(Message), "The statements that are not read, and so limit nothing.")


class Decided(Record):
    """A result with a decision. It is true only if that is `permit`."""

    decision = Field(Decision, "`permit`, `deny`, or `unknown` if a search reached its limit.")

    @property
    def permitted(self) -> bool:
        """Whether the decision is `permit`."""
        return self.decision.permitted

    def __bool__(self) -> bool:
        return self.permitted


def _values(value: str | list[str]) -> str | list[str]:
    return value if isinstance(value, str) else list(value)


class Use(Record):
    """One use of an asset, in a result."""

    _SHOWN = "action asset at times"

    action = Field(str, "What is done.")
    asset = Field(str, "To what.")
    at = Field(time, "When it starts.")
    party = Field(maybe(str), "Who does it.")
    lasts = Field(length, "How long it takes.")
    times = Field(lambda times: int(times or 1), "How often it is repeated at that instant.")
    context = Field(keyed(_values), "The values of context attributes.")
    fulfilled = Field(many(str), "The duties done.")
    violated = Field(many(str), "The duties known to be broken.")
    part_of = Field(keyed(many(str)), "For a party, asset or context value, all the collections that it is in.")


class History(Record):
    """Uses in time order, such as a witness. Whatever takes a history takes this."""

    _SHOWN = "uses"

    uses = Field(many(Use), "The uses, earliest first.")

    def __iter__(self) -> Iterator[Use]:
        return iter(self.uses)
