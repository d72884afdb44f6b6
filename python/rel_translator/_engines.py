"""The result of compiling a licence for a policy engine."""

from __future__ import annotations

from ._common import Message, Noted
from ._records import Field, many, maybe, plain


class Compilation(Noted):
    """A licence as a policy for an engine. Nothing reads that back, so it is compiled and not proved."""

    _SHOWN = "to verdict"

    verdict = Field(str, "`compiled`, or `narrower` if there are losses.")
    proved = Field(bool, "False.")
    from_ = Field(str, "The language of the licence.")
    to = Field(str, "`rego` or `cedar`.")
    policy = Field(str, "The text of the policy.")
    text = Field(str, "The same, under the name that a translation has for it.", key="policy")
    schema = Field(maybe(str), "The text of its schema, for Cedar.")
    meters = Field(
        many(plain), "The readings that the caller keeps and passes under `used`: `name`, `kind`, `advance`."
    )
    attributes = Field(many(plain), "What it reads under `context`: `name`, `type`, `list`, `units`.")
    rules = Field(many(plain), "The ways in which it allows a use: `id`, `source`, and the meters to `charge`.")
    losses = Field(many(Message), "Why it is narrower.")
    obligations = Field(many(str), "The obligations of the licence. No engine enforces them.")
    caveats = Field(many(str), "Guesses about this licence on which the policy rests.")
