"""The results of comparing and translating."""

from __future__ import annotations

import base64
import builtins
import json
import os
from typing import Any, Literal

from ._common import History, Message, Noted
from ._records import Field, Record, many, maybe, named, plain


class Certificate(Record):
    """The proof of a comparison or a translation, which `recheck` confirms later."""

    _SHOWN = "verdict"

    verdict = Field(str, "What it claims that the second licence is, relative to the first.")

    def write(self, path: str | os.PathLike[str]) -> None:
        """Writes it as the JSON file that `rel recheck` reads."""
        with open(path, "w", encoding="utf-8") as file:
            file.write(json.dumps(self._data, indent=2, ensure_ascii=False) + "\n")


class Relation(Noted):
    """What the second of two licences is, relative to the first."""

    _SHOWN = "verdict"

    verdict = Field(str, "`equivalent`, `narrower`, `wider`, `incomparable` or `unknown`.")
    only_first = Field(maybe(History), "A history that only the first allows.")
    only_second = Field(maybe(History), "A history that only the second allows.")
    remarks = Field(many(str), "What no history shows, or why a question stays open.")
    proof = Field(maybe(Certificate), "The certificate, if `proof=True` asked for it.")
    explanation = Field(maybe(plain), "The proof in words, if `explain=True` asked for it.")


class Difference(Record):
    """One way in which the second of two licences differs from the first."""

    _SHOWN = "change message"

    change = Field(str, "`gained`, `lost`, or `other` if no history shows it.")
    message = Field(str, "What it is, in words.")
    witness = Field(maybe(History), "A history that shows it, unless none does.")


class Comparison(Relation):
    """What the second of two licences is, relative to the first. It is true only if they are equivalent."""

    differences = Field(
        many(Difference), "Every right gained, every right lost, and the changes that no history shows."
    )

    def __init__(self, given: str, met: list[str]) -> None:
        super().__init__(given)
        self._met = met

    def meets(self, expected: Literal["equivalent", "narrower", "wider", "incomparable"]) -> bool:
        """Whether it is known to be as expected. An equivalent licence passes for a narrower or a wider one."""
        if expected not in ("equivalent", "narrower", "wider", "incomparable"):
            raise ValueError(f"`{expected}` is not a verdict to expect")
        return expected in self._met

    def __bool__(self) -> bool:
        return self.verdict == "equivalent"


class Report(Relation):
    """The account of a translation. The source is the first licence, and the result the second."""

    from_ = Field(str, "The language of the source.")
    to = Field(str, "The language of the result.")
    caveats = Field(many(str), "Guesses about this licence on which the verdict rests.")
    extensions = Field(many(str), "The terms written that lie outside the target's standard vocabulary.")
    left_behind = Field(many(str), "Keys, signatures and metadata that were not carried over.")

    def __bool__(self) -> bool:
        return self.verdict not in ("refused", "unknown")


class Translation(Report):
    """A licence that was written, read again and compared with its source."""

    _SHOWN = "source to verdict"

    source: str
    """The name of the licence that was translated."""
    policy: str | None
    """Which policy of that input it is, if it holds several."""
    text: str | None
    """The licence written, unless its syntax is binary."""

    def __init__(
        self, source: str, policy: str | None, written: tuple[str, str, str | None, builtins.bytes | None]
    ) -> None:
        # With the verdict at hand, a batch need not parse its reports.
        self.source, self.policy = source, policy
        self._given, self.__dict__["verdict"], self.text, self._bytes = written

    @property
    def bytes(self) -> builtins.bytes:
        """The licence written, as a file holds it."""
        return (self.text or "").encode() if self._bytes is None else self._bytes

    def to_dict(self) -> dict[str, Any]:
        """The line that `rel translate --jsonl` prints, as plain data."""
        line = {**named(self.source, self.policy), **super().to_dict()}
        if self.text is None:
            return {**line, "licence_base64": base64.b64encode(self.bytes).decode()}
        return {**line, "licence": self.text}


class Rechecked(Record):
    """What a recheck found. It is true only if all holds."""

    _SHOWN = "holds verdict faults"

    holds = Field(bool, "Whether the proofs hold of these files.")
    verdict = Field(maybe(str), "The verdict that a certificate was found to show.")
    provided = Field(many(str), "What went into the licences besides their files.")
    remarks = Field(many(str), "What a certificate also records. It is not rechecked.")
    faults = Field(many(Message), "What does not hold.")
    summary = Field(maybe(str), "For a manifest, how many files came to each verdict.")
    warnings = Field(many(Message), "For a manifest, what is doubtful.")

    def __bool__(self) -> bool:
        return self.holds
