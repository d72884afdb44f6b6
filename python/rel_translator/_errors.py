"""The exceptions. The native module raises them with the JSON that `rel` prints."""

from __future__ import annotations

import json
from typing import Any

from ._common import Message
from ._records import named
from ._translation import Report


class Error(Exception):
    """What `InputError` and `Refusal` have in common: a cause, and its place where it has one."""

    message: str
    """What is the matter."""
    help: str | None
    """What would help."""
    file: str | None
    """The name under which the input was read."""
    line: int | None
    """The line, from 1."""
    column: int | None
    """The column, in characters from 1."""
    source: str | None
    """In a batch, the name of the input."""
    policy: str | None
    """In a batch, which policy of that input it is about, if it holds several."""
    verdict: str
    """`failed` for bad input; for a refusal `refused`, or `unknown` if the proof ran out of steps."""
    holds_no_licence: bool
    """Whether the input is sound, and of a kind that holds no licence, as a certificate is."""

    def __init__(self, given: str, source: str | None = None, policy: str | None = None) -> None:
        data = json.loads(given)
        cause = Message(data.get("refusal", data))
        super().__init__(data["error"] + (f"\nhelp: {cause.help}" if cause.help else ""))
        self._given, self.source, self.policy, self.verdict = given, source, policy, data.get("verdict", "failed")
        self.message, self.help = cause.message, cause.help
        self.file, self.line, self.column = cause.file, cause.line, cause.column
        self.holds_no_licence = cause.to_dict().get("holds_no_licence", False)

    def to_dict(self) -> dict[str, Any]:
        """The line that a batch of the command prints for it, as plain data."""
        return {**named(self.source, self.policy), **json.loads(self._given)}

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._given,), self.__dict__


class InputError(Error, ValueError):
    """Input that cannot be read, or an option that makes no sense."""


class Refusal(Error):
    """A licence that was not written, because it could not be proved to keep the meaning."""

    @property
    def report(self) -> Report:
        """How the nearest licence of the target differs, with a witness."""
        return Report(self._given)
