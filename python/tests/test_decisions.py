"""`eval`, `check`, `choose`, the compiled decider and the wallet."""

import pickle
from concurrent.futures import ThreadPoolExecutor
from datetime import date, datetime, timedelta, timezone
from decimal import Decimal
from pathlib import Path
from typing import Any

import pytest
import rel_translator as rel
from kit import EXAMPLES, GREECE, command_json, constraint, odrl

PREVIEW, HISTORY = EXAMPLES / "preview.oma.xml", EXAMPLES / "preview.history.yaml"
LAST_SECOND = datetime(2026, 12, 31, 23, 59, 59, tzinfo=timezone.utc)


def permits(licences: rel.Licences, **use: Any) -> bool:
    """The answer on which `eval`, `check` and the compiled decider agree."""
    use = {"at": "2026-06-01", **use}
    answers = licences.eval(**use), licences.check([use]), licences.compile().decide(**use)
    assert len({(bool(answer), answer.permitted) for answer in answers}) == 1, answers
    return answers[0].permitted


def test_eval_check_and_choose_are_the_commands() -> None:
    licences = rel.Licences.read(PREVIEW)
    answer = licences.eval(action="play", asset="cid:song-a", at="2026-02-01", history=HISTORY)
    flags = "--action", "play", "--asset", "cid:song-a", "--at", "2026-02-01", "--history", HISTORY
    assert answer.to_dict() == command_json("eval", PREVIEW, *flags) and answer.decision == "permit"
    translated = licences.eval("play", "cid:song-a", at="2026-02-01", history=HISTORY, language="xrml")
    assert translated.to_dict() == command_json("eval", PREVIEW, *flags, "--in", "xrml")
    assert licences.check(HISTORY).to_dict() == command_json("check", PREVIEW, "--history", HISTORY)

    paths, history = sorted(EXAMPLES.glob("table-2-licence-*")), EXAMPLES / "table-2.history.yaml"
    choices = rel.Licences.read(paths).choose(history, "oma")
    assert choices.to_dict() == command_json("choose", *paths, "--history", history, "--algorithm", "oma")
    assert not choices and choices.steps[0].lost[0].asset == "cid:song-b"


@pytest.mark.parametrize(
    ("at", "expected"),
    [
        (LAST_SECOND, True),
        (LAST_SECOND + timedelta(seconds=1), False),
        (LAST_SECOND.astimezone(timezone(timedelta(hours=5))), True),
        (LAST_SECOND.replace(tzinfo=timezone(timedelta(hours=-1))), False),
        (LAST_SECOND.replace(tzinfo=None), True),
        (datetime(1969, 12, 31, 23, 59, 59, 500, tzinfo=timezone.utc), False),
        (date(2026, 12, 31), True),
        (date(2027, 1, 1), False),
    ],
)
def test_times_are_pythons_own(at: object, expected: bool) -> None:
    assert permits(rel.Licences.read(EXAMPLES / "rental.oma.xml"), action="play", asset="cid:film", at=at) is expected


def test_lengths_and_numbers_are_pythons_own() -> None:
    budget = constraint("meteredTime", "lteq", {"@value": "PT1H", "@type": "xsd:duration"})
    rule = {"action": "print", "target": "cid:a", "constraint": [budget, constraint("resolution", "lteq", 1.5)]}
    licences = rel.Licences(rel.Licence.parse(odrl(permission=rule)))
    for lasts, resolution, expected in [
        (timedelta(hours=1), 1.5, True),
        (timedelta(hours=1, seconds=1), 1, False),
        ("PT1M", Decimal("1.50"), True),
        (None, 2, False),
    ]:
        assert (
            permits(licences, action="print", asset="cid:a", lasts=lasts, context={"resolution": resolution})
            is expected
        )
    with pytest.raises(rel.InputError, match="negative"):
        licences.eval("print", "cid:a", lasts=timedelta(seconds=-1))


@pytest.mark.parametrize("missing", [None, float("nan"), "", [None], Decimal("NaN")])
def test_a_missing_value_lifts_no_prohibition(missing: object) -> None:
    rule = {"action": "print", "target": "cid:a"}
    forbidden = {**rule, "constraint": constraint("spatial", "eq", "FR")}
    licences = rel.Licences(rel.Licence.parse(odrl(permission=rule, prohibition=forbidden, conflict="prohibit")))
    assert permits(licences, action="print", asset="cid:a", context={"spatial": GREECE})
    assert not permits(licences, action="print", asset="cid:a", context={"spatial": missing})


def test_duties_and_memberships_are_fields_of_a_use() -> None:
    licences, base = rel.Licences.read(EXAMPLES / "library.odrl.ttl"), "https://example.com/library/"
    part_of = {"ann": base + "members", "atlas": {base + "e-books"}}
    use: dict[str, Any] = {"action": "print", "asset": "atlas", "party": "ann", "part_of": part_of}
    assert permits(licences, **use, fulfilled="attribute", times=10)
    assert not permits(licences, **use, fulfilled=["attribute"], times=11)
    assert not permits(licences, **use, fulfilled=["attribute"], violated=("attribute",))
    assert not permits(licences, **use)


def test_a_bad_use_is_named() -> None:
    licences = rel.Licences.read(PREVIEW)
    good = {"action": "play", "asset": "cid:song-a", "at": "2026-01-05"}
    with pytest.raises(rel.InputError, match="did you mean `party`") as raised:
        licences.check([good, {**good, "partie": "ann"}])
    assert (raised.value.file, raised.value.line) == ("history", 2)
    with pytest.raises(TypeError, match="no field `partie`"):
        licences.eval("play", "cid:song-a", partie="ann")  # type: ignore[call-arg]
    with pytest.raises(TypeError, match="not `object`"):
        licences.compile().decide("play", "cid:song-a", context={"purpose": object()})
    with pytest.raises(rel.InputError, match="`times`"):
        licences.eval("play", "cid:song-a", times=0)
    refused = licences.check({"uses": [{**good, "times": 3, "at": "2026-01-01"}, good]}).first_refused
    assert refused and refused.number == 2 and refused.use.at == datetime(2026, 1, 5, tzinfo=timezone.utc)
    assert licences.check([])


def test_threads_never_overdraw_a_compiled_set() -> None:
    compiled = rel.Licences(rel.Licence.parse("agreement about {a} with count 100 -> print")).compile()
    with ThreadPoolExecutor(4) as pool:
        decisions = list(pool.map(lambda _: compiled.record("print", "a", at=1_767_225_600), range(300)))
    assert (decisions.count(rel.Decision.PERMIT), decisions.count(rel.Decision.DENY)) == (100, 200)
    with pytest.raises(TypeError):
        pickle.dumps(compiled)


def test_a_compiled_set_starts_from_a_history() -> None:
    compiled = pickle.loads(pickle.dumps(rel.Licences.read(PREVIEW))).compile(history=HISTORY)
    assert [compiled.record("play", "cid:song-a", at="2026-02-01") for _ in range(2)] == ["permit", "deny"]


def test_the_wallet_is_the_commands(tmp_path: Path) -> None:
    path, preview = tmp_path / "wallet.db", rel.Licence.read(PREVIEW)
    with rel.Wallet(path) as wallet:
        assert [added.new for added in wallet.add([preview]) + wallet.add(preview)] == [True, False]
        assert wallet.use("play", "cid:song-a", dry_run=True)
        first, again = (wallet.use("play", "cid:song-a", lasts=180, request_id="one") for _ in range(2))
        assert first == again and again.repeated and first.left and first.left.uses == 2
        assert [use.lasts for use in wallet.log()] == [timedelta(minutes=3)]
        assert [it.to_dict() for it in wallet.list()] == command_json("wallet", "list", "--wallet", path)["licences"]
        moved = pickle.loads(pickle.dumps(wallet.export(str(PREVIEW), "odrl", move=True)))
        assert moved.text.encode() == moved.bytes and moved.report.verdict == "equivalent"
        assert rel.Licence.parse(moved.bytes).compare(preview.after(wallet.log()))
        assert not wallet.use("play", "cid:song-a") and wallet.export(moved.id, "odrl", move=True).report is None
    with pytest.raises(ValueError, match="closed"):
        wallet.log()


def test_a_wallet_does_not_refill_what_was_used(tmp_path: Path) -> None:
    with rel.Wallet(tmp_path / "wallet.db") as wallet, pytest.raises(rel.InputError, match="add the translation"):
        wallet.add(rel.Licence.read(PREVIEW).after(HISTORY))
