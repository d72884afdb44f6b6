"""Many licences at once."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping

from . import _native
from ._description import Linted
from ._errors import InputError, Refusal
from ._inputs import AnyPath, Content, Options, content_of, paths_of
from ._licence import Allow
from ._translation import Translation


class Batch:
    """Many licences, each read with its relatives among the others. `read` and `parse` make one.

    The work runs on all cores, or on `threads` of them, while other Python threads go on. It gives a list in the order
    of the inputs, whose items all have a `source` and a `verdict`. An input that fails has its exception there, and
    does not stop the others. Each item's `to_dict()` is the line that the command prints with `--jsonl`.
    """

    def __init__(self, inputs: list[str] | list[tuple[str, str | bytes]], options: Options) -> None:
        self._inputs, self._options = inputs, options

    @staticmethod
    def read(paths: AnyPath | Iterable[AnyPath], **options: object) -> Batch:
        """These files, and all in these folders by name. The options are those of `Licence.read`."""
        # To the command, `-` is standard input.
        return Batch([os.path.join(".", it) if it == "-" else it for it in paths_of(paths)], Options.of(options))

    @staticmethod
    def parse(licences: Iterable[Content | None] | Mapping[str, Content | None], **options: object) -> Batch:
        """These texts or bytes, named by their keys in a mapping, or else by their positions from 0."""
        if isinstance(licences, str | bytes):
            raise TypeError("a batch takes several licences; `Licence.parse` takes one")
        named = licences.items() if isinstance(licences, Mapping) else enumerate(licences)
        return Batch([(str(name), _content(content)) for name, content in named], Options.of(options))

    def translate(
        self,
        to: str,
        *,
        syntax: str | None = None,
        allow: Allow = None,
        portable: bool = False,
        proof: bool = False,
        explain: bool = False,
        threads: int | None = None,
    ) -> list[Translation | Refusal | InputError]:
        """Translates each licence, and each policy of an input that holds several, as `Licence.translate` does."""
        target = _native.Target(to, syntax, allow, portable, proof, explain)
        done = _native.translate_all((self._inputs, True, threads or 0), self._options.reader, target)
        return [outcome(source, policy, written) for _, source, policy, written in done]

    def lint(self, *, threads: int | None = None) -> list[Linted | InputError]:
        """Finds the likely mistakes in each input, which is also held against the prohibitions of the others."""
        done = _native.lint_all((self._inputs, True, threads or 0), self._options.reader)
        return [
            InputError(given, source) if verdict == "failed" else Linted(source, given)
            for _, source, _, (given, verdict, _, _) in done
        ]


def _content(content: Content | float | None) -> str | bytes:
    """What a table lacks is an empty input, which fails by itself."""
    return b"" if content is None or isinstance(content, float) else content_of(content)


_FAILURES: dict[str, type[Refusal | InputError]] = {"failed": InputError, "refused": Refusal, "unknown": Refusal}


def outcome(
    source: str, policy: str | None, written: tuple[str, str, str | None, bytes | None]
) -> Translation | Refusal | InputError:
    failure = _FAILURES.get(written[1])
    return Translation(source, policy, written) if failure is None else failure(written[0], source, policy)
