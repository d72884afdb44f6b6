"""Holds policies to the Dataspace Protocol 2025-1, offline: its JSON Schema, and its JSON-LD contexts.

Usage: check_dsp.py DSP_FOLDER FILE...

Each file is an Offer, an Agreement, or a message around one. Beside each, FILE.nq gets the graph that PyLD reads.
"""

import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from expand_with_pyld import BASE, iris
from jsonschema import Draft201909Validator  # type: ignore[import-untyped, unused-ignore]
from pyld import jsonld  # type: ignore[import-untyped]

CONTEXTS = {
    "https://w3id.org/dspace/2025/1/context.jsonld": "context/dspace.jsonld",
    "https://w3id.org/dspace/2025/1/odrl-profile.jsonld": "context/odrl.jsonld",
}
RULES = ("permission", "prohibition")


def schema_faults(policy: Any, schema: Any) -> Iterator[str]:
    """What the schema rejects, and what it lets pass and the protocol's text forbids."""
    for error in Draft201909Validator(schema).iter_errors(policy):
        yield f"the schema rejects {error.json_path}: {error.message[-200:]}"
    for rule in (rule for key in RULES for rule in policy.get(key, [])):
        if "target" in rule:
            yield "a rule has a target of its own"


def faults(file: Path, folder: Path, schema: Any) -> Iterator[str]:
    """What a connector would reject or lose."""

    def load(url: str, _options: object = None) -> dict[str, Any]:
        context = json.loads((folder / CONTEXTS[url]).read_bytes())
        return {"contextUrl": None, "documentUrl": url, "document": context}

    document = json.loads(file.read_bytes())
    policy = document.get("offer") or document.get("agreement") or document
    yield from schema_faults(policy, schema)
    dropped: list[str | None] = []
    options = {"documentLoader": load, "base": BASE}
    expanded = jsonld.expand(document, options, on_property_dropped=dropped.append)
    yield from (f"the key `{key}` is dropped" for key in dropped)
    # A message keeps the names that it came with.
    if policy is document:
        relative = (iri for iri in iris(expanded) if iri.startswith(BASE))
        yield from (f"`{iri.removeprefix(BASE)}` is not defined" for iri in relative)
    quads = jsonld.to_rdf(expanded, {"format": "application/n-quads"})
    Path(f"{file}.nq").write_text(quads.replace(f"<{BASE}", "<urn:rel:name:"), encoding="utf-8")


def main(folder: Path, files: list[Path]) -> int:
    """Prints the faults of all files, and gives the exit code."""
    schema = json.loads((folder / "negotiation/contract-schema.json").read_bytes())
    found = [f"{file.name}: {fault}" for file in files for fault in faults(file, folder, schema)]
    print("\n".join(found) or f"{len(files)} files are valid")
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]), [Path(name) for name in sys.argv[2:]]))
