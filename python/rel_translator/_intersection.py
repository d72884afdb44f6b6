"""The result of intersecting two licences."""

from __future__ import annotations

import base64
import builtins

from ._common import History, Message, Noted
from ._records import Field, Record, many, maybe
from ._translation import Report


class Exclusion(Record):
    """Clauses of two licences that exclude each other."""

    _SHOWN = "message"

    message = Field(str, "What stands against what.")
    clauses = Field(many(Message), "Each clause, with its place.")


class Intersection(Noted):
    """What two licences both allow. It is true only if they `overlap`."""

    _SHOWN = "verdict answer"

    verdict = Field(str, "`overlap`, `disjoint` or `unknown`.")
    answer = Field(str, 'The same in words, as in "yes, if you attribute".')
    witness = Field(maybe(History), "A history that both allow.")
    rights = Field(many(str), "What both allow, a line for each rule.")
    duties = Field(many(str), "The duties that some or all of those rights carry, and the obligations of both.")
    obligations = Field(many(str), "Those of the duties that stand whatever is used.")
    exclusions = Field(many(Exclusion), "If they are disjoint, the first few reasons.")
    remarks = Field(many(str), "Why the verdict is unknown, or why the rights fall short of all that both allow.")
    text = Field(maybe(str), "The licence written, if `to=` asked for one and its syntax is text.", key="licence")
    licence = Field(maybe(str), "The same, under the name that the JSON has for it.")
    report = Field(maybe(Report), "What was proved of that licence.")

    @property
    def bytes(self) -> builtins.bytes | None:
        """The licence written, as a file holds it."""
        encoded = self._data.get("licence_base64")
        return base64.b64decode(encoded) if encoded else self.text.encode() if self.text else None

    def __bool__(self) -> bool:
        return self.verdict == "overlap"
