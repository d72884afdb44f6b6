"""The wallet, and its results."""

from __future__ import annotations

import builtins
import json
from collections.abc import Iterable
from datetime import tzinfo
from typing import TYPE_CHECKING, Any, Literal

from . import _native
from ._common import Decided, History, Message
from ._description import Scope
from ._inputs import AnyPath, Options, Time, UseFields
from ._licence import Allow, Licence, held, listed
from ._records import Field, Record, length, many, maybe, time
from ._translation import Report

if TYPE_CHECKING:
    from typing_extensions import Self, Unpack


class Added(Record):
    """What came of adding one licence."""

    _SHOWN = "id name new"

    id = Field(str, "The wallet's short name for it, which never changes.")
    name = Field(str, "The name under which it was read.")
    new = Field(bool, "False if the wallet has or had it already. Its meters then stay as they are.")
    warnings = Field(many(Message), "What is doubtful in it.")


class Left(Record):
    """What is left of a right's limits. `None` means that there is no such limit."""

    _SHOWN = "uses time span expires"

    uses = Field(maybe(int), "Uses.")
    expires = Field(maybe(time), "The last instant at which a use may start.")
    time = Field(maybe(length), "Time to spend in use.")
    span = Field(maybe(str), "The length of a span that has not started, such as `P1M`.")


class Remainder(Scope, Left):
    """What remains of one right."""

    _SHOWN = "rule actions assets standing uses"

    shared_with = Field(many(int), "The positions of the licence's other rights that draw on its meters, from 0.")
    rechargeable = Field(bool, "Whether it is used up, but would have room if past uses were charged anew.")


class Holding(Record):
    """A licence in a wallet."""

    _SHOWN = "id name rights"

    id = Field(str, "The wallet's short name for it.")
    name = Field(str, "The name under which it was added.")
    uid = Field(maybe(str), "The identifier that it gives itself.")
    language = Field(str, "Its language.")
    moved = Field(bool, "Whether it was moved out of the wallet. It then has no rights.")
    rights = Field(many(Remainder), "Its rights, also those that are used up.")


class Receipt(Decided):
    """A wallet's answer to a request. It is true only if the use is permitted."""

    _SHOWN = "decision reason"

    reason = Field(str, "Why, in one line.")
    licence = Field(maybe(str), "The name under which the licence that paid was added.")
    id = Field(maybe(str), "The wallet's short name for that licence.")
    left = Field(maybe(Left), "What is left of the right that paid.")
    recharged = Field(bool, "Whether past uses were charged anew to make room.")
    unread = Field(many(Message), "The statements of the licence that paid which are not read.")
    repeated: bool
    """Whether this is the answer given earlier under the same request id."""
    warnings: list[Message]
    """What is doubtful in this answer."""

    def __init__(self, given: str, repeated: bool, warnings: str) -> None:
        super().__init__(given)
        self.repeated, self.warnings = repeated, [Message(warning) for warning in json.loads(warnings)]


class Export(Record):
    """What is left of a licence, in some language."""

    _SHOWN = "id report"

    id = Field(str, "The wallet's short name for the licence.")
    text = Field(maybe(str), "The licence written, unless its syntax is binary.", key="licence")
    report = Field(maybe(Report), "What was proved and left behind. `None` if this repeats an earlier move.")
    bytes: builtins.bytes
    """The licence written, as a file holds it."""

    def __init__(self, given: dict[str, Any], written: builtins.bytes) -> None:
        super().__init__(given)
        self.bytes = written


class Wallet:
    """Licences and their use, kept in one file, which is made if there is none.

    By default it is the wallet that `rel wallet` uses. Threads and processes may share the file: each call is one
    transaction, and waits for its turn. `zone` is that of the times that name none.
    """

    def __init__(self, path: AnyPath | None = None, *, zone: str | tzinfo | None = None) -> None:
        self._held = _native.Wallet(path, Options.of({"zone": zone}).reader)

    def add(self, licences: Licence | Iterable[Licence]) -> builtins.list[Added]:
        """Adds all of the licences, or none. One that the wallet has or had already is never filled again."""
        return [Added(added) for added in json.loads(self._held.add([held(it) for it in listed(licences)]))]

    def use(
        self,
        action: str,
        asset: str,
        *,
        algorithm: Literal["oma", "labels", "lossless"] = "lossless",
        dry_run: bool = False,
        request_id: str | None = None,
        **fields: Unpack[UseFields],
    ) -> Receipt:
        """Decides a use, with the fields of `Licences.eval`, and records it if it is permitted.

        A repeat under the same `request_id` gets the first answer, and charges nothing.
        """
        return Receipt(*self._held.request(action, asset, fields, (algorithm, dry_run, request_id)))

    def list(self, at: Time | None = None) -> builtins.list[Holding]:
        """What remains of each licence, now or at a later time, in the order of their adding."""
        return [Holding(holding) for holding in json.loads(self._held.holdings(at))]

    def log(self) -> History:
        """The uses that were permitted."""
        return History(self._held.log())

    def warnings(self) -> builtins.list[Message]:
        """What a corrected reading of its licences has changed."""
        return [Message(warning) for warning in json.loads(self._held.warnings())]

    def export(
        self,
        licence: str,
        to: str,
        *,
        syntax: str | None = None,
        allow: Allow = None,
        portable: bool = False,
        move: bool = False,
    ) -> Export:
        """Translates what is left of a licence, named by its id, its name or its own identifier.

        `move` disables it here; the same call then gives the same output again. Raises `Refusal` as `translate` does.
        """
        target = _native.Target(to, syntax, allow, portable, False, False)
        short_id, written, text, report = self._held.export(licence, target, move)
        return Export({"id": short_id, "licence": text, "report": json.loads(report)}, written)

    def close(self) -> None:
        """Closes the file. All that was done is on disk already."""
        self._held.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
