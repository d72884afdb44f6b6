"""Certificates and manifests, confirmed against their files."""

from __future__ import annotations

import json
from collections.abc import Iterable
from typing import TypeAlias

from . import _native
from ._inputs import AnyPath, named_bytes, path_of
from ._licence import Licence
from ._translation import Certificate, Rechecked, Translation

Subject: TypeAlias = AnyPath | bytes | Licence | Translation


def recheck(
    proof: Certificate | AnyPath | bytes, first: Subject, second: Subject, relatives: Iterable[Subject] = ()
) -> Rechecked:
    """Reads two licences again as a certificate says, and checks its proofs without searching.

    Each is a path, the bytes of a file, or what holds those. `relatives` are their parents and issuers, if those are
    not where they were. A certificate that does not hold is a false result, and no exception.
    """
    given = json.dumps(proof.to_dict()).encode() if isinstance(proof, Certificate) else proof
    kept = named_bytes(given, "proof", _native.CERTIFICATE_BYTES)
    others = [_file(relative)[1] for relative in relatives]
    return Rechecked(_native.recheck_certificate(kept, _file(first), _file(second)[1], others))


def recheck_manifest(manifest: AnyPath, *, base: AnyPath | None = None) -> Rechecked:
    """Confirms a whole migration against the manifest that `rel translate --report` wrote.

    `base` is the folder in which it was written, if it has been moved without its files.
    """
    return Rechecked(_native.recheck_manifest(path_of(manifest), base))


def _file(subject: Subject) -> tuple[str, bytes]:
    if isinstance(subject, Licence):
        return subject.name, subject.bytes
    return named_bytes(subject.bytes if isinstance(subject, Translation) else subject, "input")
