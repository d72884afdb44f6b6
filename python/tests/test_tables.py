"""Values as NumPy and pandas give them."""

import pytest
import rel_translator as rel
from kit import EXAMPLES, constraint, odrl

np, pd = pytest.importorskip("numpy"), pytest.importorskip("pandas")
RENTAL = EXAMPLES / "rental.oma.xml"


def test_a_frame_is_a_log_and_a_history() -> None:
    days = pd.date_range("2026-06-01", periods=4)
    frame = pd.DataFrame({"action": "play", "asset": "cid:film", "at": days, "party": pd.NA})
    licences = rel.Licences.read(RENTAL)
    assert [violation.line for violation in licences.audit(frame).violations] == [4]
    assert licences.check(frame[:3]) and not licences.check(frame)


@pytest.mark.parametrize("unit", ["s", "ns"])
def test_times_and_lengths_keep_their_unit(unit: str) -> None:
    at, lasts = np.datetime64("2026-06-01", unit), np.timedelta64(60, "s").astype(f"timedelta64[{unit}]")
    assert rel.Licences.read(RENTAL).eval("play", "cid:film", at=at)
    minute = {"action": "play", "target": "cid:a", "constraint": constraint("meteredTime", "lteq", "PT1M")}
    licences = rel.Licences(rel.Licence.parse(odrl(permission=minute)))
    assert licences.eval("play", "cid:a", lasts=lasts) and not licences.eval("play", "cid:a", lasts=lasts * 2)


def test_truths_and_missing_values() -> None:
    member = {"action": "play", "target": "cid:a", "constraint": constraint("urn:example:member", "eq", True)}
    licences = rel.Licences(rel.Licence.parse(odrl(permission=member)))
    values = np.True_, np.False_, pd.NA
    answers = [licences.eval("play", "cid:a", context={"urn:example:member": value}) for value in values]
    assert [answer.permitted for answer in answers] == [True, False, False]


def test_a_missing_licence_stops_no_other() -> None:
    column = pd.Series([RENTAL.read_text(), None])
    verdicts = [item.verdict for item in rel.Batch.parse([*column, None]).translate("odrl")]
    assert verdicts == ["equivalent", "failed", "failed"]
