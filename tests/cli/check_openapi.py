"""Holds a running `rel serve` to its own OpenAPI document, over generated bodies.

Usage: check_openapi.py ADDRESS

A request's schema must accept a body exactly when the server finds no fault in its form, which is status 400 or an
unknown syntax. Every reply must fit its schema.
"""

import json
import random
import sys
from collections import Counter
from collections.abc import Iterator
from http.client import HTTPConnection
from typing import Any

from jsonschema import Draft202012Validator  # type: ignore[import-untyped, unused-ignore]

Body = dict[str, Any]

MIXED_BODIES = 300
LICENCE = "agreement about {cid:score} with count 1 -> print"
ENCODED = "YWdyZWVtZW50IGFib3V0IHthfSB3aXRoIGNvdW50IDEgLT4gcHJpbnQ="
WORDS = """odrl ODRL oma Xrml rego Cedar cedar turtle TTL json-ld -xml- 1.0 1x0 drc narrower Narrower wider refused
equivalent labels perm lenient merge dmy seconds first html csv json latin1 2026-01-05 nonsense"""
BASE64 = ["", "QQ", "QR", "QUI=", "QUJ", "Q", "QU JD\nRA= =", "=QQ", "Q?", ENCODED]
NAMED: list[Body] = [
    {"source": "a", "licence": LICENCE},
    {"name": None, "license_base64": ENCODED, "licence": None},
    {"source": "a"},
    {"source": "a", "name": "b"},
    {"source": 7},
    {"licence": LICENCE, "licence_base64": ENCODED},
    {"licence": LICENCE, "licence_base64": "?"},
    {"licence": None, "license": None},
    {"source": "a", "other": 1},
]
OBJECTS: list[Body] = [{}, {"at": "Day"}, {"a": 1}, {"a": None}, {"a": ["b", 1]}, {"a": {}}, {"a": [[]]}, {"<<": {}}]
LISTS: list[Any] = [[], [LICENCE], [ENCODED], [None], [1], [[]], [{}], [NAMED[0]], ["perm", "x"]]
NO_BODIES: list[Any] = [{}, [], None, "text"]
VALUES: list[Any] = [None, True, False, 0, 1.5, LICENCE, *WORDS.split(), *BASE64, *NAMED, *OBJECTS, *LISTS]


def respelt(name: str, chance: random.Random) -> str:
    """The name, or one like it that may or may not stand for it."""
    changes = [("", ""), ("", ""), ("_", "-"), ("licence", "license"), ("_", ""), ("l", "L")]
    for old, new in chance.sample(changes[:4] if chance.random() < 0.9 else changes, 2):
        name = name.replace(old, new)
    return name


def mixed(example: Body, fitting: dict[str, list[Any]], chance: random.Random) -> Body:
    """The example with a few fields taken away, respelt or added. Most values fit, so that combinations decide."""
    body = dict(example)
    for _ in range(chance.randint(1, 4)):
        kind = chance.random()
        if kind < 0.35 and body:
            name = chance.choice(list(body))
            value = body.pop(name)
            if kind < 0.2:
                body[respelt(name, chance)] = value
        else:
            name = chance.choice(list(fitting))
            body[respelt(name, chance)] = chance.choice(fitting[name] if kind < 0.95 else VALUES)
    return body


def bodies(document: Body) -> Iterator[tuple[str, Any]]:
    """Paths and bodies: every value in each distinct field, every field beside each other, and mixtures."""
    chance = random.Random(1)
    fits: dict[str, list[Any]] = {}
    for path, operation in operations(document):
        content = operation["requestBody"]["content"]["application/json"]
        example, fields, fitting = content["example"], content["schema"]["properties"], {}
        yield from ((path, body) for body in [example, *NO_BODIES])
        for name, schema in fields.items():
            key = json.dumps([name, schema, name == "syntax" and path])
            if key not in fits:
                fits[key] = list(filter(validator(document, schema).is_valid, VALUES))
                rest = {it: value for it, value in example.items() if f"{it}_base64" != name}
                yield from ((path, {**rest, name: value}) for value in VALUES)
            fitting[name] = fits[key]
            yield path, {**example, name: fitting[name][-1]}
            if "request" in fields:
                yield path, {"licence": LICENCE, "request": "", "report": True, name: fitting[name][-1]}
        for to in ("oma", "ODRL", "xrml") if "syntax" in fields else ():
            yield from ((path, {**example, "to": to, "syntax": word}) for word in WORDS.split())
        yield from ((path, mixed(example, fitting, chance)) for _ in range(MIXED_BODIES))


def operations(document: Body) -> Iterator[tuple[str, Body]]:
    return ((path, methods["post"]) for path, methods in document["paths"].items() if "post" in methods)


def validator(document: Body, schema: Body) -> Any:
    return Draft202012Validator({**schema, "components": document["components"]})


def ask(address: str, path: str, body: str | None = None) -> tuple[int, Any]:
    connection = HTTPConnection(address)
    connection.request("GET" if body is None else "POST", path, body)
    response = connection.getresponse()
    reply = response.status, json.load(response)
    connection.close()
    return reply


def main(address: str) -> int:
    document = ask(address, "/openapi.json")[1]
    validators = {}
    for path, operation in operations(document):
        for part, described in {"request": operation["requestBody"], **operation["responses"]}.items():
            schema = described["content"]["application/json"]["schema"]
            Draft202012Validator.check_schema(schema)
            validators[path, part] = validator(document, schema)
    statuses: Counter[int] = Counter()
    faults = []
    for path, body in bodies(document):
        status, reply = ask(address, path, json.dumps(body))
        statuses[status] += 1
        is_malformed = status == 400 or (status == 422 and "has no syntax" in reply["message"])
        if status == 500 or validators[path, "request"].is_valid(body) == is_malformed:
            faults.append(f"{path} answers {status} against its schema: {json.dumps(body)[:400]}")
        for error in validators[path, str(status)].iter_errors(reply):
            faults.append(f"{path} answers outside its schema at {error.json_path}: {error.message[-200:]}")
    print(*faults[:20], f"{len(faults)} faults; statuses: {dict(statuses)}", sep="\n")
    return int(bool(faults) or min(statuses[200], statuses[400]) < MIXED_BODIES)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
