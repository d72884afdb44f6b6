"""The results of `check`, `eval` and `choose`."""

from __future__ import annotations

from ._common import Decided, Message, Noted, Use
from ._records import Field, Record, many, maybe, time


class Culprit(Message):
    """The use at which a history stops being allowed, and its place."""

    _SHOWN = "number use"

    number = Field(int, "Its number in the history as it was given, from 1.")
    use = Field(Use, "The use.")


class Owed(Record):
    """A duty that a permitted use incurs."""

    _SHOWN = "duty deadline"

    action = Field(str, "What is to be done.")
    duty = Field(str, "The duty with all its terms.")
    deadline = Field(maybe(time), "The last instant at which it is in time, if there is one.")


class Answer(Decided, Noted):
    """A decision, with its reasons. It is true only if that is `permit`."""

    _SHOWN = "decision reason"

    reason = Field(str, "Why, in one line.")
    causes = Field(many(Message), "The rule that pays, or what stands in the way, each with its place.")
    owed = Field(many(Owed), "The duties that fall due after the use, if it is permitted.")
    obligations = Field(many(str), "The obligations and remedies of the licences, which the decision does not judge.")
    facts = Field(many(str), "The files of facts, and the chains that lead from the use to what the licences name.")
    first_refused = Field(maybe(Culprit), "In a history that is not allowed, the first use that cannot be.")


class LostRight(Record):
    """An action on an asset. `*` stands for all those that no licence names."""

    _SHOWN = "action asset"

    action = Field(str, "The action.")
    asset = Field(str, "The asset.")


class Candidate(Record):
    """A rule that could pay for a use, with its labels."""

    _SHOWN = "licence rule"

    licence = Field(str, "The name of its licence.")
    rule = Field(str, "What that licence calls it.")
    shared = Field(bool, "Whether other rights depend on its meters.")
    dominant = Field(str, "The kind of constraint that decides its place in the OMA order.")
    last = Field(bool, "Whether this use is its last.")
    harm = Field(str, "`none`; `exhausts` if it ends a rule for another right; `loses` if no other has room for that.")
    times = Field(maybe(int), "How many repetitions it paid for, if it paid.")


class Step(Decided):
    """What came of one request."""

    _SHOWN = "number decision licence lost"

    number = Field(int, "Its number in the history as it was given, from 1.")
    use = Field(Use, "The request.")
    licence = Field(maybe(str), "The name of the licence that paid.")
    reason = Field(str, "Why, in one line.")
    lost = Field(many(LostRight), "The other rights that would have been served just before, and not just after.")
    perhaps_lost = Field(many(LostRight), "Those of which the search could not tell that.")
    served = Field(int, "How many repetitions were served.")
    payments = Field(many(Candidate), "The rules that paid, in order.")
    set_aside = Field(many(Candidate), "The rules that would have taken other rights with them.")
    every_choice_loses = Field(bool, "Whether `labels` had no way to serve it without a loss.")
    recharged = Field(bool, "Whether `lossless` charged past uses anew to make room.")


class Choices(Decided, Noted):
    """A history as an algorithm plays it. It is true only if every request is permitted."""

    _SHOWN = "algorithm decision"

    algorithm = Field(str, "The algorithm.")
    steps = Field(many(Step), "One for each request, in time order.")
