"""Expands JSON-LD with PyLD, offline, and reports each key or term that is lost.

Usage: expand_with_pyld.py W3C_FOLDER FILE...

The folder holds the W3C context and ontology, ODRL22.jsonld and ODRL22.ttl.
"""

import json
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from pyld import jsonld  # type: ignore[import-untyped]

ODRL = "http://www.w3.org/ns/odrl/2/"
CONTEXT_URL = "http://www.w3.org/ns/odrl.jsonld"
TAKE_TERMS = {ODRL + key for key in ("action", "conflict", "leftOperand", "operator")}
# A word that the context does not define is resolved against this.
BASE = "https://undefined.example.com/"


def iris(value: object) -> Iterator[str]:
    """The properties, types and names in an expanded document."""
    if isinstance(value, list):
        for item in value:
            yield from iris(item)
    elif isinstance(value, dict):
        for key, inner in value.items():
            if key in ("@id", "@type"):
                yield from inner if isinstance(inner, list) else [inner]
            else:
                yield key
                yield from iris(inner)
            if key in TAKE_TERMS:
                yield from (BASE + item["@value"] for item in inner if "@value" in item)


def faults(document: object, context: object, vocabulary: set[str]) -> Iterator[str]:
    """What a processor with the W3C context would lose or misread."""

    def load(url: str, _options: object = None) -> dict[str, Any]:
        if url != CONTEXT_URL:
            raise LookupError(f"{url} would have to be fetched")
        return {"contextUrl": None, "documentUrl": url, "document": context}

    dropped: list[str | None] = []
    options = {"documentLoader": load, "base": BASE}
    expanded = jsonld.expand(document, options, on_property_dropped=dropped.append)
    yield from (f"the key `{key}` is dropped" for key in dropped)
    for iri in iris(expanded):
        if iri.startswith(BASE):
            yield f"`{iri.removeprefix(BASE)}` is not defined"
        elif iri.startswith(ODRL) and iri.removeprefix(ODRL) not in vocabulary:
            yield f"`{iri}` is not a term of ODRL"


def main(folder: Path, files: list[Path]) -> int:
    """Prints the faults of all files, and gives the exit code."""
    context = json.loads((folder / "ODRL22.jsonld").read_bytes())
    ontology = (folder / "ODRL22.ttl").read_text(encoding="utf-8")
    vocabulary = set(re.findall(r"^:(\w+)", ontology, re.MULTILINE))
    found = [
        f"{file.name}: {fault}"
        for file in files
        for fault in faults(json.loads(file.read_bytes()), context, vocabulary)
    ]
    print("\n".join(found) or f"{len(files)} files lose nothing")
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]), [Path(name) for name in sys.argv[2:]]))
