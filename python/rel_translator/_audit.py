"""The results of `audit`, and how a log is laid out."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, TypedDict

from . import _native
from ._common import Decision, Message, Noted, Use
from ._inputs import Time
from ._records import Field, Record, many, maybe, plain, time


class LogOptions(TypedDict, total=False):
    """The flags of `rel audit` that say how a log is read."""

    columns: Mapping[str, str] | None
    set: Mapping[str, object] | None
    dates: str | None
    epoch: str | None
    repeated_hour: str | None
    encoding: str | None


def layout(licences: _native.Licences, at: Time | None, options: LogOptions) -> _native.Layout:
    for name in options.keys() - LogOptions.__annotations__.keys():
        raise TypeError(f"`{name}` is not an option of a log; those are `{'`, `'.join(LogOptions.__annotations__)}`")
    values = (options.get("set") or {}).items()
    given = [(field, _native.Reader.text(f"`{field}`", value) or "") for field, value in values]
    words = options.get("dates"), options.get("epoch"), options.get("repeated_hour"), options.get("encoding")
    return _native.Layout(licences, at, list((options.get("columns") or {}).items()), given, words)


class Violation(Record):
    """A row that was not allowed."""

    _SHOWN = "line reason"

    line = Field(int, "Its line in the log, or its position among uses given as mappings, from 1.")
    use = Field(Use, "The use.")
    reason = Field(str, "What stands in the way.")
    refused = Field(int, "How many of its `times` were not allowed.")
    decision = Field(Decision, "`deny`, or `unknown` if the search for a way of charging reached its limit.")


class Duty(Record):
    """One duty that someone had."""

    _SHOWN = "state duty deadline line"

    state = Field(str, "`done`, `owed` or `overdue`, at the time of the audit.")
    action = Field(str, "What is to be done.")
    duty = Field(str, "The duty with all its terms.")
    asset = Field(maybe(str), "What it is to be done to, if that is one asset or collection.")
    kind = Field(str, "`precondition`, `after_use`, `obligation`, `remedy` or `consequence`.")
    licence = Field(str, "The licence that has it.")
    deadline = Field(maybe(time), "The last instant at which it is in time.")
    line = Field(maybe(int), "The line of the use that incurred it.")
    use = Field(maybe(Use), "That use.")
    times = Field(int, "How many uses it stands for.")
    done_line = Field(maybe(int), "The line of the row that did it, in time or not.")
    done_at = Field(maybe(time), "When that was.")


class Limit(Record):
    """How much of a limit was used."""

    _SHOWN = "right limit left"

    licence = Field(str, "The licence that sets it.")
    rule = Field(str, "The first rule that has it.")
    right = Field(str, "What that rule grants, in words.")
    limit = Field(str, "The limit, in words.")
    left = Field(str, "What is left under one way of charging the log, in words.")
    used = Field(float, "The share that is used, from 0 to 1.")


class Totals(Record):
    """The counts of an audit."""

    _SHOWN = "rows violations owed overdue bad_rows"

    rows = Field(int, "The rows that were judged.")
    duty_rows = Field(int, "Those that did a duty.")
    violations = Field(int, "Those that were not allowed.")
    undecided = Field(int, "Those among the violations for which a search reached its limit.")
    done = Field(int, "The duties that are done.")
    owed = Field(int, "Those that are owed.")
    overdue = Field(int, "Those that are overdue.")
    limits = Field(int, "The limits in the licences.")
    bad_rows = Field(int, "The rows that cannot be read.")


class Summary(Noted):
    """What an audit finds, apart from its lists. It is true only if it is `clean`."""

    _SHOWN = "uses totals"

    uses = Field(int, "How many uses the log holds, with those that do a duty.")
    at = Field(time, "The time at which the duties are judged.")
    totals = Field(Totals, "How many there are of each finding.")
    ignored = Field(many(str), "The columns and keys that stand for no field and that no licence tests.")

    @property
    def clean(self) -> bool:
        """Whether every row was read and allowed, and nothing is overdue."""
        return not (self.totals.violations or self.totals.overdue or self.totals.bad_rows)

    def __bool__(self) -> bool:
        return self.clean


class Audit(Summary):
    """What a log shows against some licences. It is true only if it is `clean`."""

    violations = Field(many(Violation), "The rows that were not allowed, in time order.")
    duties = Field(many(Duty), "The duties and obligations.")
    left = Field(many(Limit), "What is left under each limit, the most used first.")
    bad_rows = Field(many(Message), "The rows that cannot be read, and so were not judged.")
    groups = Field(many(plain), "The `count` and the `first` of the violations that have one reason.")
    duty_groups = Field(many(plain), "The same for the duties that are alike.")
    report: str | None
    """The findings as CSV or as a page, if `report=` asked for that."""

    def __init__(self, given: str | dict[str, Any], report: str | None = None) -> None:
        super().__init__(given)
        self.report = report
