"""What the tests share: the examples, made-up licences, and the command to hold results against."""

import csv
import io
import json
import os
import random
import subprocess
import sysconfig
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
EXAMPLES = ROOT / "examples"
WHEEL_COMMAND = Path(sysconfig.get_path("scripts")) / "rel"
# The binary that cargo built, if this names it.
COMMAND = os.environ.get("REL_BINARY", WHEEL_COMMAND)

GREECE = "urn:iso:std:iso:3166:GR"


def command(*arguments: object) -> str:
    return subprocess.run([COMMAND, *map(str, arguments)], capture_output=True, encoding="utf-8", check=False).stdout


def command_json(*arguments: object) -> Any:
    return json.loads(command(*arguments, "--json"))


def command_lines(*arguments: object) -> list[Any]:
    return [json.loads(line) for line in command(*arguments, "--jsonl").split("\n") if line]


def odrl(uid: str = "urn:example:policy", **members: object) -> str:
    return json.dumps({"@context": "http://www.w3.org/ns/odrl.jsonld", "@type": "Set", "uid": uid, **members})


def constraint(operand: str, operator: str, value: object) -> dict[str, object]:
    return {"leftOperand": operand, "operator": operator, "rightOperand": value}


def oma(asset: str, permission: str, parent: str | None = None) -> str:
    def context(uid: str) -> str:
        return f"<o-ex:context><o-dd:uid>{uid}</o-dd:uid></o-ex:context>"

    inherit = f"<o-ex:inherit>{context(parent)}</o-ex:inherit>" if parent else ""
    return (
        '<o-ex:rights xmlns:o-ex="http://odrl.net/1.1/ODRL-EX" xmlns:o-dd="http://odrl.net/1.1/ODRL-DD">'
        f"<o-ex:context><o-dd:version>2.0</o-dd:version><o-dd:uid>urn:example:for:{asset}</o-dd:uid></o-ex:context>"
        f"<o-ex:agreement><o-ex:asset>{context(asset)}{inherit}</o-ex:asset>"
        f"<o-ex:permission>{permission}</o-ex:permission></o-ex:agreement></o-ex:rights>"
    )


def prints(count: int) -> str:
    return f"<o-dd:print><o-ex:constraint><o-dd:count>{count}</o-dd:count></o-ex:constraint></o-dd:print>"


def archive() -> dict[str, bytes]:
    """Licences by file name: the examples, families whose members lie far apart, an orphan, and bad input."""
    texts = {f"plain-{number:02}": oma(f"cid:plain-{number}", prints(number + 1)) for number in range(30)}
    for family in range(3):
        texts[f"parent-{family}"] = oma(f"urn:example:subscription-{family}", prints(family + 2))
    for child in range(12):
        texts[f"child-{child:02}"] = oma(
            f"cid:child-{child}", "<o-dd:execute/>", f"urn:example:subscription-{child % 4}"
        )
    texts["line-0"] = odrl("urn:example:line-0", permission={"action": "print", "target": "cid:line"})
    for heir in range(1, 4):
        texts[f"line-{heir}"] = odrl(f"urn:example:line-{heir}", inheritFrom=f"urn:example:line-{heir - 1}")
    # The second policy of the catalogue has its parent in another file.
    own = odrl("urn:example:own", permission={"action": "print", "target": "cid:own"})
    texts["catalogue"] = f"[{own}, {odrl('urn:example:listed', inheritFrom='urn:example:line-1')}]"
    texts["ban"] = odrl("urn:example:ban", prohibition={"action": "print", "target": "cid:own"})
    files = {name: text.encode() for name, text in texts.items()}
    files |= {path.name: path.read_bytes() for path in EXAMPLES.iterdir() if path.is_file()}
    files |= {"empty": b"", "cut-short": files["plain-00"][:200], "noise": bytes(range(255, 0, -1))}
    files["utf-16"] = oma("cid:καλημέρα", prints(1)).encode("utf-16")
    return dict(sorted(files.items()))


def write(folder: Path, files: dict[str, bytes]) -> Path:
    folder.mkdir()
    for name, content in files.items():
        (folder / name).write_bytes(content)
    return folder


def holdings() -> dict[str, bytes]:
    """Licences by file name, with shared meters, inheritance, a collection, duties and an obligation."""
    soon, early = constraint("elapsedTime", "lteq", "P2D"), constraint("dateTime", "lt", "2026-01-04")
    shelf = {"@type": "AssetCollection", "uid": "urn:example:shelf"}
    permissions = [
        {"action": "display", "target": shelf, "constraint": constraint("count", "lteq", 4)},
        {"action": "execute", "target": ["cid:a", "cid:b"], "duty": {"action": "compensate"}},
        {"action": "execute", "target": "cid:c", "duty": {"action": "delete", "constraint": soon}},
        {"action": "display", "target": "cid:d", "constraint": constraint("spatial", "eq", GREECE)},
        {"action": "print", "target": "cid:d", "constraint": constraint("meteredTime", "lteq", "PT10M")},
    ]
    obligation = {"action": "inform", "constraint": early, "consequence": {"action": "anonymize"}}
    texts = {
        "either": "agreement about {cid:a, cid:b} with count 3 -> print",
        "other": "agreement about {cid:b, cid:c} with count 3 -> print",
        "parent": oma("urn:example:subscription", prints(5)),
        "child-0": oma("cid:child-0", "<o-dd:execute/>", "urn:example:subscription"),
        "child-1": oma("cid:child-1", "<o-dd:execute/>", "urn:example:subscription"),
        "policy": odrl(permission=permissions, obligation=obligation),
    }
    return {name: text.encode() for name, text in texts.items()}


def log() -> str:
    """Uses of the `holdings` as CSV: out of order, many at one instant, and some that cannot be read."""
    dice, text = random.Random(1), io.StringIO()
    table = csv.writer(text, lineterminator="\n")
    table.writerow(["When", "action", "asset", "party", "lasts", "part_of", "spatial", "user.agent"])
    for number in range(150):
        action = dice.choice(["print"] * 4 + ["display", "execute"] * 2 + ["compensate", "delete"])
        asset = "cid:" + dice.choice(["a", "b", "c", "d", "child-0", "child-1"])
        shelves = json.dumps({asset: ["urn:example:shelf"]}) if dice.random() < 0.4 else ""
        when = {17: "yesterday", 90: ""}.get(number, f"2026-01-0{dice.randint(1, 6)} 10:00")
        party, place = dice.choice(["al", 'bo, "jr"']), dice.choice([GREECE, ""])
        table.writerow([when, action, asset, party, dice.choice(["205", "3:25"]), shelves, place, "x"])
    return text.getvalue()
