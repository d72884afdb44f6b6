"""One licence: reading, translating, comparing, describing, and certificates."""

import json
import pickle
import threading
from datetime import datetime, timedelta, timezone
from pathlib import Path
from zoneinfo import ZoneInfo

import pytest
import rel_translator as rel
from kit import EXAMPLES, GREECE, command, command_json, command_lines, constraint, odrl, oma, prints

PREVIEW, TERRITORY = EXAMPLES / "preview.oma.xml", EXAMPLES / "territory.odrl.jsonld"


@pytest.mark.parametrize("name", ["rental.oma.xml", "rental.xrml.xml", "either-once.oma"])
@pytest.mark.parametrize("to", ["oma", "odrl", "xrml"])
def test_a_translation_is_the_commands(name: str, to: str) -> None:
    licence = rel.Licence.read(EXAMPLES / name, media_type="video/mp4")
    result = licence.translate(to)
    assert [result.to_dict()] == command_lines("translate", EXAMPLES / name, "--to", to, "--media-type", "video/mp4")
    assert (result.verdict, result.from_, result.to) == ("equivalent", licence.language, to)
    assert licence.compare(rel.Licence.parse(result.bytes)).verdict == "equivalent"


def test_a_binary_syntax_has_bytes_and_no_text() -> None:
    licence = rel.Licence.parse("agreement about {cid:a} with count 2 -> print")
    result = licence.translate("oma", syntax="wbxml")
    assert result.text is None and "licence_base64" in result.to_dict()
    assert licence.compare(rel.Licence.parse(result.bytes))


def test_a_refusal_has_its_place_and_a_witness() -> None:
    licence = rel.Licence.read(TERRITORY)
    with pytest.raises(rel.Refusal, match="cannot express") as raised:
        licence.translate("oma")
    refusal = pickle.loads(pickle.dumps(raised.value))
    assert (refusal.file, refusal.line, refusal.column, refusal.verdict) == (str(TERRITORY), 15, 25, "refused")
    assert refusal.report.only_second.uses[0].action == "print" and not refusal.report
    assert not rel.Licences(licence).check(refusal.report.only_second)
    assert licence.translate("oma", allow="narrower").verdict == "narrower"


def test_bad_input_has_its_place(tmp_path: Path) -> None:
    with pytest.raises(rel.InputError) as raised:
        rel.Licence.parse('{\n  "@context": "http://www.w3.org/ns/odrl.jsonld",\n  "uid": }', name="broken")
    assert (raised.value.file, raised.value.line) == ("broken", 3) and raised.value.column
    assert str(raised.value).startswith("broken:3:") and isinstance(raised.value, ValueError)
    with pytest.raises(FileNotFoundError):
        rel.Licence.read(tmp_path / "missing")
    with pytest.raises(rel.InputError):
        rel.Licence.parse("<a>\ud800</a>")


def test_mistakes_in_a_call_are_named() -> None:
    licence = rel.Licence.read(PREVIEW)
    with pytest.raises(TypeError, match="did you mean `media_type`"):
        rel.Licence.read(PREVIEW, mediatype="audio/mpeg")
    with pytest.raises(TypeError, match="`read` takes a path"):
        rel.Licence.parse(PREVIEW)  # type: ignore[arg-type]
    with pytest.raises(TypeError, match="`parse` takes"):
        rel.Licence.read(PREVIEW.read_bytes())  # type: ignore[arg-type]
    with pytest.raises(TypeError, match="expected a `Licence`"):
        licence.compare(PREVIEW)  # type: ignore[arg-type]
    with pytest.raises(rel.InputError, match="did you mean `odrl`"):
        licence.translate("ordl")
    with pytest.raises(rel.InputError, match="one of `narrower`, `wider`"):
        licence.translate("odrl", allow="less")  # type: ignore[arg-type]
    with pytest.raises(rel.InputError, match="takes one value"):
        rel.Licence.read(PREVIEW, zone=["+01:00", "+02:00"])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_text_and_bytes_read_alike(encoding: str) -> None:
    text = oma("cid:καλημέρα", prints(1)).replace("><", ">\r\n<")
    declared = '<?xml version="1.0" encoding="ISO-8859-7"?>' + text
    assert rel.Licence.parse(text.encode(encoding)).fingerprint == rel.Licence.parse(declared).fingerprint


def test_the_deepest_input_is_read_in_a_thread() -> None:
    nested: object = constraint("purpose", "eq", "research")
    for _ in range(40):
        nested = {"and": [nested, constraint("spatial", "eq", "GR")]}
    policy = json.loads(odrl(permission={"action": "print", "target": "cid:a", "constraint": nested}))
    verdicts: list[str] = []
    thread = threading.Thread(target=lambda: verdicts.append(rel.Licence.parse(policy).translate("odrl").verdict))
    thread.start()
    thread.join()
    assert verdicts == ["equivalent"]


def test_settings_are_given_by_name(tmp_path: Path) -> None:
    rule = {"action": "print", "target": "cid:a"}
    conflicting = odrl(permission=rule, prohibition=rule)
    assert rel.Licence.parse(conflicting).show().void
    assert rel.Licences(rel.Licence.parse(conflicting, conflict="perm")).eval("print", "cid:a")

    context = tmp_path / "context.jsonld"
    context.write_text(json.dumps({"@context": {"ours": "urn:example:ours:"}}))
    policy = json.loads(odrl(permission={"action": "print", "target": "ours:a"}))
    policy["@context"] = [policy["@context"], "https://example.org/context"]
    kept = pickle.dumps(rel.Licence.parse(policy, context_file={"https://example.org/context": context}))
    context.unlink()
    assert pickle.loads(kept).show().rights[0].assets == ["urn:example:ours:a"]

    unread = odrl(permission=rule, **{"https://example.org/ends": "2020-01-01"})
    assert rel.Licence.parse(unread).unread and rel.Licences(rel.Licence.parse(unread)).eval("print", "cid:a")
    assert not rel.Licences(rel.Licence.parse(unread, strict=True)).eval("print", "cid:a")
    assert not rel.Licence.parse(unread, describes=["https://example.org/"]).unread


def test_several_policies_of_a_file_are_picked(tmp_path: Path) -> None:
    policies = [
        json.loads(odrl(f"urn:example:{it}", permission={"action": "print", "target": it})) for it in ("x:a", "x:b")
    ]
    (tmp_path / "both").write_text(json.dumps(policies))
    both = rel.Licence.read_all(tmp_path / "both", policy=["urn:example:x:a", "urn:example:x:b"])
    assert [pickle.loads(pickle.dumps(it)).show().rights[0].assets for it in both] == [["x:a"], ["x:b"]]


@pytest.mark.parametrize("zone", ["+02:00", "Europe/Athens", ZoneInfo("Europe/Athens"), timezone(timedelta(hours=2))])
def test_a_zone_is_text_or_tzinfo(zone: object) -> None:
    licence = rel.Licence.parse("agreement about {a} with until 2026-01-31 -> print", zone=zone)
    assert licence.show().rights[0].until == datetime(2026, 1, 31, 21, 59, 59, tzinfo=timezone.utc)
    assert rel.Licences(licence).eval("print", "a", at="2026-01-31T23:59:59")
    assert not rel.Licences(licence).eval("print", "a", at=datetime(2026, 2, 1))


def test_compare_show_and_lint_are_the_commands() -> None:
    paths = EXAMPLES / "either-once.oma", EXAMPLES / "each-once.oma"
    first, second = map(rel.Licence.read, paths)
    comparison = first.compare(second)
    assert comparison.to_dict() == command_json("compare", *paths)
    assert comparison.verdict == "wider" and not comparison and comparison.only_second
    assert {it.change for it in comparison.differences} == {"gained"}
    assert comparison.meets("wider") and not comparison.meets("narrower") and first.compare(first).meets("narrower")
    assert rel.Licences(second).check(comparison.only_second) and not rel.Licences(first).check(comparison.only_second)

    history = EXAMPLES / "preview.history.yaml"
    shown = rel.Licence.read(PREVIEW).show(history=history, explain=True)
    assert shown.to_dict() == command_json("show", PREVIEW, "--history", history, "--explain")

    rules = [{"action": action, "target": "cid:a"} for action in ("use", "print")]
    assert [finding.code for finding in rel.Licence.parse(odrl(permission=rules)).lint()] == ["redundant-rule"]
    assert [rel.Licence.read(TERRITORY).lint().to_dict()] == command_lines("lint", TERRITORY)


def test_a_changed_licence_pickles_as_changed() -> None:
    child = rel.Licence.parse(odrl("urn:example:child", inheritFrom="urn:example:policy"))
    parent = rel.Licence.parse(
        odrl(permission={"action": "print", "target": "x:a", "constraint": constraint("count", "lteq", 3)})
    )
    used = [{"action": "print", "asset": asset, "at": "2026-01-01", "times": 2} for asset in ("x:a", "x:other")]
    changed = pickle.loads(pickle.dumps(child.among([parent]).after(used).rename({"x:a": "x:b"})))
    assert changed.compare(rel.Licence.parse("agreement about {x:b} with count 1 -> print")).verdict == "equivalent"
    assert [warning.line for warning in changed.warnings] == [2]


def test_certificates_are_rechecked(tmp_path: Path) -> None:
    licence = rel.Licence.read(PREVIEW)
    result = licence.translate("odrl", proof=True, explain=True)
    assert result.proof and result.explanation and licence.translate("odrl").proof is None
    assert rel.recheck(result.proof, licence, result).verdict == "equivalent"
    result.proof.write(tmp_path / "proof.json")
    (tmp_path / "policy").write_bytes(result.bytes)
    paths = tmp_path / "proof.json", PREVIEW, tmp_path / "policy"
    assert rel.recheck(*paths).to_dict() == command_json("recheck", *paths)
    changed = rel.recheck(result.proof, licence.bytes.replace(b">3<", b">4<"), result)
    assert not changed and "SHA-256" in changed.faults[0].message
    with pytest.raises(rel.InputError, match="not a certificate"):
        rel.recheck(PREVIEW, licence, result)


def test_a_manifest_is_rechecked(tmp_path: Path) -> None:
    command("translate", PREVIEW, "--to", "odrl", "--out-dir", tmp_path / "out", "--report", tmp_path / "manifest.json")
    assert rel.recheck_manifest(tmp_path / "manifest.json")
    next((tmp_path / "out").iterdir()).write_text(odrl(permission={"action": "use", "target": GREECE}))
    assert not rel.recheck_manifest(tmp_path / "manifest.json")


@pytest.mark.parametrize("to", ["rego", "cedar"])
def test_a_policy_for_an_engine_is_the_commands(to: str) -> None:
    compiled = rel.Licence.read(PREVIEW).compile(to)
    assert compiled.to_dict() == command_json("compile", PREVIEW, "--to", to)
    assert compiled.text == command("compile", PREVIEW, "--to", to) and (compiled.schema is None) == (to == "rego")
    rules = [
        {"action": "print", "target": ["cid:b", other], "constraint": constraint("count", "lteq", 1)}
        for other in ("cid:a", "cid:c")
    ]
    choice = rel.Licence.parse(odrl(permission=rules))
    with pytest.raises(rel.Refusal, match="narrower"):
        choice.compile(to)
    assert choice.compile(to, allow="narrower").losses


def test_a_catalogue_gives_each_policy_among_the_others() -> None:
    parent = odrl("urn:example:parent", permission={"action": "print", "target": "cid:a"})
    child_text = odrl("urn:example:child", inheritFrom="urn:example:parent")
    text = f"[{parent}, {odrl(permission={'action': 'print', 'target': 'cid:b'})}, {child_text}]"
    child = pickle.loads(pickle.dumps(rel.Licence.parse_all(text)))[-1]
    assert (child.policy, child.translate("oma").verdict) == ("urn:example:child", "equivalent")
    with pytest.raises(rel.InputError, match="policy"):
        rel.Licence.parse(text)


def test_facts_and_the_time_of_signing_are_settings(tmp_path: Path) -> None:
    facts, policy = tmp_path / "facts.ttl", tmp_path / "policy.json"
    facts.write_text("<cid:a> <http://www.w3.org/ns/odrl/2/partOf> <urn:example:shelf> .")
    week = constraint("https://w3id.org/edc/v0.0.1/ns/inForceDate", "lteq", "contractAgreement+7d")
    shelf = {"@type": "AssetCollection", "uid": "urn:example:shelf"}
    policy.write_text(odrl(permission={"action": "print", "target": shelf, "constraint": week}))
    licences = rel.Licences.read(policy, facts=[facts], signed=datetime(2026, 1, 1))
    answer = licences.eval("print", "cid:a", at="2026-01-07")
    flags = "--facts", facts, "--signed", "2026-01-01T00:00:00", "--action", "print", "--asset", "cid:a"
    assert answer and answer.facts and answer.to_dict() == command_json("eval", policy, *flags, "--at", "2026-01-07")
    assert not licences.eval("print", "cid:a", at="2026-01-09")


def test_policies_held_together_are_linted_against_each_other() -> None:
    rule = {"action": "print", "target": "cid:a"}
    both = [rel.Licence.parse(odrl(f"urn:example:{kind}", **{kind: rule})) for kind in ("permission", "prohibition")]
    assert not both[0].lint() and len(rel.Licences(both).lint()) > len(both[1].lint())


def test_an_intersection_is_the_commands(tmp_path: Path) -> None:
    paths = tmp_path / "offer", tmp_path / "request"
    paths[0].write_text(odrl(permission={"action": "use", "target": "cid:score", "duty": {"action": "attribute"}}))
    paths[1].write_text(odrl(permission={"action": "print", "target": "cid:score"}))
    offer, request = map(rel.Licence.read, paths)
    assert offer.intersect(request).to_dict() == command_json("intersect", *paths)
    common = offer.intersect(request, "odrl")
    assert common and common.to_dict() == command_json("intersect", *paths, "--to", "odrl")
    assert common.bytes and offer.compare(rel.Licence.parse(common.bytes)).verdict == "narrower"
    apart = offer.intersect(rel.Licence.read(PREVIEW), "odrl")
    assert not apart and apart.exclusions and apart.bytes is None
    with pytest.raises(rel.Refusal):
        offer.intersect(request, "oma", portable=True)
