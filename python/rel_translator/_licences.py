"""Licences held together."""

from __future__ import annotations

from collections.abc import Iterable
from datetime import tzinfo
from typing import TYPE_CHECKING, Any, Literal

from . import _native
from ._answers import Answer, Choices
from ._audit import Audit, LogOptions, layout
from ._description import Linted
from ._inputs import AnyPath, Options, Time, UseFields, Uses, history_of, log_of, maybe_history, paths_of
from ._licence import Licence, held, listed, picked

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Licences:
    """Licences held together, in any languages. They pool their rules, and parents and issuers are linked.

    `zone` is that of the times in uses that name none. By default it is the first that a licence was read with, or
    else UTC. Threads may share the set, and it pickles.
    """

    def __init__(self, licences: Licence | Iterable[Licence], *, zone: str | tzinfo | None = None) -> None:
        self._members = listed(licences)
        members = [held(licence) for licence in self._members]
        zones = (value for licence in self._members for name, value, _ in licence._options.given if name == "zone")
        self._zone = next(zones, None) if zone is None else zone
        self._held = _native.Licences(members, Options.of({"zone": self._zone}).reader)

    @staticmethod
    def read(paths: AnyPath | Iterable[AnyPath], **options: object) -> Licences:
        """Reads these files with the options of `Licence.read`, and holds them. `policy=[...]` picks several from one."""
        reading = Options.of(options)
        return Licences(licence for path in paths_of(paths) for licence in picked(path, reading))

    def eval(
        self,
        action: str,
        asset: str,
        *,
        history: Uses | None = None,
        language: str | None = None,
        **fields: Unpack[UseFields],
    ) -> Answer:
        """Says whether a use may follow a history, by which rule, or why not.

        The fields are those of a use in a history: `party`, `at` (now by default), `lasts`, `times`, `context`,
        `fulfilled`, `violated` and `part_of`. With `language`, the licences are translated first and that language
        is asked.

        A time may be a `datetime`, a `date`, text or seconds from 1970, and a length a `timedelta`, text or seconds. A
        context value may be text, a number, a Boolean, a time, a length or a list of those, also as NumPy's scalars.
        """
        asked = self._held if language is None else self._held.translated(language)
        return Answer(asked.eval(action, asset, fields, maybe_history(history)))

    def check(self, history: Uses) -> Answer:
        """Says whether they allow a whole history, or names the first use that cannot be allowed."""
        return Answer(self._held.check(history_of(history)))

    def choose(self, history: Uses, algorithm: Literal["oma", "labels", "lossless"] = "lossless") -> Choices:
        """Plays requests one by one, and gives the licence chosen and the rights lost at each."""
        return Choices(self._held.choose(history_of(history), algorithm))

    def audit(
        self,
        log: Uses,
        *,
        at: Time | None = None,
        listed: int | None = None,
        report: Literal["csv", "html"] | None = None,
        **options: Unpack[LogOptions],
    ) -> Audit:
        """Finds every use in a log that they do not allow, the state of every duty at `at`, and what is left.

        The log is a path or the bytes of a file in any format that `rel audit` reads, or a list of mappings. `columns`
        maps fields to headers, and `set` gives fields a value where the log has none. `dates`, `epoch`,
        `repeated_hour` and `encoding` are as the flags. `listed` bounds each list of the result, and not its totals.
        `report` puts the text of that report in the result's `report`.
        """
        return Audit(*_native.audit(self._held, log_of(log), layout(self._held, at, options), listed, report))

    def lint(self) -> Linted:
        """Finds the likely mistakes in each, and holds each against the prohibitions of the others."""
        return Linted(None, self._held.lint())

    def compile(self, *, history: Uses | None = None) -> _native.Compiled:
        """Indexes them for quick decisions, with the uses of `history` charged."""
        return self._held.compile(maybe_history(history))

    def __len__(self) -> int:
        return len(self._members)

    def __reduce__(self) -> tuple[Any, ...]:
        return _held_together, (self._members, self._zone)

    def __repr__(self) -> str:
        return f"<Licences: {len(self)}>"


def _held_together(licences: list[Licence], zone: str | tzinfo | None) -> Licences:
    return Licences(licences, zone=zone)
